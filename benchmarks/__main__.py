"""Run the benchmarks, and print their figures as a Markdown table."""

import argparse
import tempfile
from contextlib import nullcontext
from pathlib import Path

from benchmarks import (
    archives,
    atlas,
    authorities,
    codes,
    gazetteers,
    geocoding,
    importing,
    inventories,
    linking,
    main_question,
    names,
    national,
    neighbours,
    real_store,
    sparql,
    workbooks,
)
from benchmarks.measuring import show
from benchmarks.workshop import Workshop

_NAMES = (
    "importing",
    "workbooks",
    "main-question",
    "national",
    "sparql",
    "archives",
    "validating",
    "atlas",
    "linking",
    "real-store",
    "linking-growth",
    "inventories",
    "neighbours",
    "names",
    "codes",
    "geocoding",
    "authorities",
    "gazetteers",
)

parser = argparse.ArgumentParser(prog="python -m benchmarks", description=__doc__)
parser.add_argument("--only", nargs="+", choices=_NAMES, default=_NAMES)
parser.add_argument("--size", type=float, default=1.0, help="the share of full size")
parser.add_argument(
    "--folder", type=Path, help="a folder to work in. It is kept, and later runs use its stores"
)
parser.add_argument(
    "--pairs", type=Path, help="names: a TSV file of old spellings and today's names"
)
parser.add_argument(
    "--former-names", type=Path, help="names: the JSON list of former names of places in Poland"
)
parser.add_argument(
    "--inventory", type=Path, help="names, atlas: a folder with places.csv and records.csv"
)
parser.add_argument("--outlines", type=Path, help="geocoding: a GeoJSON map of districts")
parser.add_argument("--atlas-files", type=Path, help="atlas: the folder of its source files")
parser.add_argument("--catalogue", type=Path, help="linking: a folder with books/ and truth.csv")
parser.add_argument("--corpus", type=Path, help="inventories: see benchmarks/labels/README.md")
given = parser.parse_args()

print("| Work | archgraph | Peer |\n|---|---|---|")
with nullcontext(given.folder) if given.folder else tempfile.TemporaryDirectory() as scratch:
    folder = Path(scratch)
    folder.mkdir(exist_ok=True)
    workshop = Workshop(given.size, folder)
    runs = {
        "importing": lambda: importing.run(workshop),
        "workbooks": lambda: workbooks.run(given.size, folder),
        "main-question": lambda: main_question.run_beside_sqlite(workshop),
        "national": lambda: national.run(workshop),
        "sparql": lambda: sparql.run(workshop.store()),
        "archives": lambda: archives.run(workshop),
        "validating": lambda: archives.validating(workshop),
        "atlas": lambda: atlas.run(folder, given.atlas_files, given.inventory),
        "linking": lambda: linking.run(folder, given.catalogue),
        "real-store": lambda: real_store.run(folder / "linked-with-the-atlas", folder),
        "linking-growth": lambda: linking.growth(folder, given.catalogue),
        "inventories": lambda: inventories.run(folder, given.corpus),
        "neighbours": lambda: neighbours.run(folder, given.catalogue),
        "names": lambda: names.run(
            given.size, folder, given.pairs, given.inventory, given.former_names
        ),
        "codes": lambda: codes.run(given.size, folder),
        "geocoding": lambda: geocoding.run(given.size, folder, given.outlines),
        "gazetteers": lambda: gazetteers.run(given.size, folder),
        "authorities": lambda: authorities.run(given.size, folder),
    }
    for name in given.only:
        show(runs[name]())
