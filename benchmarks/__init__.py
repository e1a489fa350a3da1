"""Benchmarks. Each sets archgraph beside a peer in the same run; `docs/figures.md` has the method."""
