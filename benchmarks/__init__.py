"""Benchmarks. Each sets archgraph beside a peer in the same run: see `docs/figures.md`."""
