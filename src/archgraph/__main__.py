"""`python -m archgraph` is the command line."""

from archgraph.cli import main

main()
