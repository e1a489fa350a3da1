"""A throw-away store, for reading RDF whose statements come in any order."""

from collections.abc import Iterable, Iterator
from contextlib import contextmanager
from itertools import chain, islice
from tempfile import TemporaryDirectory

from pyoxigraph import Quad, Store

# A quad takes about 1 KB in memory.
IN_MEMORY_QUADS = 200_000


@contextmanager
def scratch_store(quads: Iterable[Quad]) -> Iterator[Store]:
    """The quads in memory if they are few, and otherwise in a temporary folder."""
    rest = iter(quads)
    first = list(islice(rest, IN_MEMORY_QUADS))
    if len(first) < IN_MEMORY_QUADS:
        store = Store()
        store.bulk_extend(first)
        del first
        yield store
        return
    with TemporaryDirectory(prefix="archgraph-", ignore_cleanup_errors=True) as folder:
        store = Store(folder)
        # The bulk loader holds a whole batch in memory, and chooses batches of millions.
        while first:
            store.bulk_extend(chain(first, islice(rest, IN_MEMORY_QUADS)))
            first = list(islice(rest, 1))
        store.optimize()
        yield store
