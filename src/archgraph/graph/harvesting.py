"""Pulling another catalogue into a local dataset. All is fetched before anything is changed."""

import tempfile
from pathlib import Path

from archgraph.answers import Answer
from archgraph.fetching import FetchError
from archgraph.graph.importing import ImportRequest, import_entries
from archgraph.harvesting.address import read_address
from archgraph.harvesting.dumps import dump_listing, from_dumps
from archgraph.harvesting.earlier import Earlier
from archgraph.harvesting.fetching import Fetcher, HarvestError
from archgraph.harvesting.oai import from_oai
from archgraph.store.store import Store


def harvest(
    store: Store, url: str, dataset: str, oai_set: str, prefix: str, full: bool, skip_invalid: bool
) -> Answer:
    """From another archgraph's dumps, or else from an OAI-PMH repository at that address."""
    address = read_address(url, oai_set, prefix)
    name = dataset or address.dataset
    earlier = Earlier(store, name, address.source, full)
    with Fetcher(address.parameters) as fetcher, tempfile.TemporaryDirectory() as scratch:
        try:
            listing = None if address.is_oai else dump_listing(fetcher, address.source)
            if listing is None:
                items = from_oai(fetcher, address.url, address.oai_set, address.prefix, earlier)
            else:
                items = from_dumps(fetcher, listing, earlier, Path(scratch))
        except FetchError as error:
            raise HarvestError(error.url, error.cause) from None
    return import_entries(store, items, ImportRequest(name, skip_invalid=skip_invalid))
