"""The command line. It reads options, calls the facade and prints.

`program` gathers the commands and turns errors into messages. The commands of `questions` are
generated from `Graph`, and `tables` and `hints` print their answers. The others are written out, by
subject, in `loading`, `upkeep`, `atlas`, `geocoding`, `linking`, `curation`, `codes` and
`publishing`. `output` is what they all share. `help` prints `--help`, by the groups and examples of
`help.toml`.

Each command imports what it needs when it runs, so that `--help` stays quick.
"""

from archgraph.cli.program import main

__all__ = ["main"]
