"""Linking a real catalogue of church books, beside a keyword search of its titles.

The folder holds `books/*.csv`, one inventory for each archive, and `truth.csv`, which gives for
each row the `uyezd` that its title names and, for the easier rows, the settlement's code `today`.
"""

import csv
import json
import os
import re
import shutil
import subprocess
import time
from collections import defaultdict
from collections.abc import Callable, Iterator, Mapping
from dataclasses import dataclass
from pathlib import Path

import archgraph
from archgraph.graph.parameters import MOST_RESULTS
from archgraph.store.disk_space import bytes_under
from benchmarks.measuring import Row, command, row, run_measured

_DATASET = "books"
_COPIES = 10

# From what is asked for, to the ids of the rows that are found.
Search = Callable[[str], set[str]]


@dataclass(frozen=True)
class Book:
    archive: str
    cells: Mapping[str, str]
    uyezd: str
    today: str


def run(folder: Path, catalogue: Path | None) -> Iterator[Row]:
    """With no gazetteer, and with the atlas if its benchmark has left it in the folder."""
    if catalogue is None:
        yield row("Linking", "not run: it needs --catalogue")
        return
    books = _books(catalogue)
    for atlas in (*filter(None, [_atlas_in(folder)]), None):
        name = "the atlas" if atlas else "no gazetteer"
        store = folder / f"linked-with-{name.replace(' ', '-')}"
        seconds, report = _link(store, atlas, catalogue / "books")
        yield row(f"Linking {len(books):,} records, with {name}", f"{seconds:.0f} s")
        if atlas:
            whole, alone = bytes_under(store), bytes_under(atlas)
            ours = f"{whole / 1e9:.2f} GB, {whole / alone:.2f} times"
            yield row("On disk, with the copy for rollback", ours, f"Atlas: {alone / 1e9:.2f} GB")
        graph = archgraph.open(store)
        yield from _by_uyezd(graph, books, name)
        if atlas:
            yield row("Located on the map", _share(report["located"], len(books)))
            yield from _by_settlement(graph, books)
            yield from _by_raion(graph, books)


def growth(folder: Path, catalogue: Path | None) -> Iterator[Row]:
    if catalogue is None:
        yield row("The growth of linking", "not run: it needs --catalogue")
        return
    atlas, books = _atlas_in(folder), _books(catalogue)
    once, _ = _link(folder / "linked-once", atlas, catalogue / "books")
    many, _ = _link(folder / "linked-copies", atlas, _many_times(folder / "copies.csv", books))
    work = f"Linking {_COPIES * len(books):,} records, with {'the' if atlas else 'no'} atlas"
    yield row(work, f"{many:.0f} s, {many / once:.1f} times", f"A tenth of them: {once:.0f} s")


def _atlas_in(folder: Path) -> Path | None:
    return folder / "atlas" if (folder / "atlas" / "current").exists() else None


def _books(catalogue: Path) -> dict[str, Book]:
    truth = {each["id"]: each for each in _table(catalogue / "truth.csv")}
    return {
        cells["id"]: Book(
            path.stem, cells, truth[cells["id"]]["uyezd"], truth[cells["id"]]["today"]
        )
        for path in sorted((catalogue / "books").glob("*.csv"))
        for cells in _table(path)
    }


def _table(path: Path) -> list[dict[str, str]]:
    with path.open(encoding="utf-8-sig", newline="") as file:
        return list(csv.DictReader(file))


def copy_of_store(original: Path | None, store: Path) -> None:
    """With no original, the store is only removed."""
    shutil.rmtree(store, ignore_errors=True)
    if original:
        # A generation's files never change, so links to them are as good as a copy.
        shutil.copytree(original / "generations", store / "generations", copy_function=os.link)
        shutil.copy(original / "current", store)


def _link(store: Path, atlas: Path | None, books: Path) -> tuple[float, dict[str, int]]:
    """The seconds that `link` takes, to the new generation of the store, and its report."""
    copy_of_store(atlas, store)
    run_measured(command(store, "import", books, "--dataset", _DATASET))
    start = time.perf_counter()
    done = subprocess.run(command(store, "link", "--json"), check=True, capture_output=True)
    return time.perf_counter() - start, json.loads(done.stdout)["links"][0]


def _many_times(path: Path, books: Mapping[str, Book]) -> Path:
    """Each copy has a volume's number in its title and its note, so that no text repeats."""
    with path.open("w", encoding="utf-8", newline="") as file:
        writer = csv.DictWriter(file, next(iter(books.values())).cells)
        writer.writeheader()
        for copy in range(1, _COPIES + 1):
            for id_, book in books.items():
                title, scope = (f"Т. {copy}. {book.cells[each]}" for each in ("title", "scope"))
                own = {
                    "id": f"{id_}-{copy}",
                    "title": title,
                    "scope": book.cells["scope"] and scope,
                }
                writer.writerow({**book.cells, **own})
    return path


def _found(graph: archgraph.Graph, **question: str) -> set[str]:
    found: set[str] = set()
    while True:
        page = graph.records(
            **question, brief=True, hints=False, limit=MOST_RESULTS, offset=len(found)
        )
        found |= {each.key.partition(":")[2] for each in page.results}
        if len(found) >= page.total:
            return found


def _by_uyezd(graph: archgraph.Graph, books: Mapping[str, Book], gazetteer: str) -> Iterator[Row]:
    """Asked by name, as "Луцький повіт". Where that offers candidates, the fullest is taken."""
    meant: dict[str, str] = {}
    for name in {book.uyezd for book in books.values() if book.uyezd}:
        try:
            meant[name] = graph.records(place=f"{name} повіт", limit=0, hints=False).asked.place.key
        except archgraph.AmbiguousError as several:
            keys = [each["key"] for each in several.candidates[:5]]
            meant[name] = max(
                keys, key=lambda key: graph.records(place=key, limit=0, hints=False).total
            )
        except archgraph.NotFoundError:
            meant[name] = name
    right = {id_: meant[book.uyezd] for id_, book in books.items() if book.uyezd}
    stems = defaultdict(set)
    for name, key in meant.items():
        stems[key].add(name.removesuffix("ий").lower())

    def ours(key: str) -> set[str]:
        return _found(graph, place=key) if ":" in key else set()

    def keywords(key: str) -> set[str]:
        return _with_words(books, "|".join(f"{stem}\\w* пов" for stem in stems[key]))

    # The truth has only titles, and misses those in which a scanner split the uyezd's name.
    letters = {id_: _letters(b.cells["title"] + b.cells["scope"]) for id_, b in books.items()}

    def is_named(id_: str, key: str) -> bool:
        return any(f"{_letters(stem)}огопов" in letters[id_] for stem in stems[key])

    work = f"The records of an uyezd, with {gazetteer}"
    yield from _compared(work, books, right, ours, keywords, set(books), is_named)
    work = "…counting only titles, and only rows whose uyezd the truth has"
    yield next(_compared(work, books, right, ours, keywords, set(right)))


def _letters(text: str) -> str:
    return "".join(filter(str.isalpha, text.lower()))


def _by_settlement(graph: archgraph.Graph, books: Mapping[str, Book]) -> Iterator[Row]:
    right = {id_: f"katottg:{book.today}" for id_, book in books.items() if book.today}
    in_title = _titles_by_word(books)

    def ours(key: str) -> set[str]:
        return {
            each.key.partition(":")[2]
            for each in graph.records(place=key, limit=MOST_RESULTS, hints=False).results
            if each.matches[0].get("role") != "mentioned"
        }

    def keywords(key: str) -> set[str]:
        words = _words(graph.history(key).name)
        return set.intersection(*(in_title[word] for word in words))

    yield from _compared(
        "The records of today's settlement", books, right, ours, keywords, set(right)
    )


def _by_raion(graph: archgraph.Graph, books: Mapping[str, Book]) -> Iterator[Row]:
    """No title names today's raion. Its code starts as those of its settlements do."""
    raions = {
        each.key.partition(":")[2][:6]: each
        for each in graph.places(level=2, when=2024, dataset="katottg", limit=MOST_RESULTS).results
        if each.key.startswith("katottg:UA")
    }
    right = {id_: book.today[:6] for id_, book in books.items() if book.today[:6] in raions}

    def ours(code: str) -> set[str]:
        return _found(graph, place=raions[code].key, as_of="2024")

    def keywords(code: str) -> set[str]:
        return _with_words(books, re.escape(raions[code].name.removesuffix("ий").lower()))

    yield from _compared("The records of today's raion", books, right, ours, keywords, set(right))


def _words(text: str) -> list[str]:
    return re.findall(r"\w+", text.lower())


def _titles_by_word(books: Mapping[str, Book]) -> dict[str, set[str]]:
    found = defaultdict(set)
    for id_, book in books.items():
        for word in _words(book.cells["title"]):
            found[word].add(id_)
    return found


def _with_words(books: Mapping[str, Book], pattern: str) -> set[str]:
    search = re.compile(rf"\b(?:{pattern})", re.IGNORECASE).search
    return {id_ for id_, book in books.items() if search(book.cells["title"])}


def _compared(
    work: str,
    books: Mapping[str, Book],
    right: Mapping[str, str],
    ours: Search,
    peer: Search,
    judged: set[str],
    also_right: Callable[[str, str], bool] = lambda id_, asked: False,
) -> Iterator[Row]:
    """How much of what belongs is found, and how much of what is found belongs.

    `right` has what each row belongs to. Rows outside `judged` count neither way.
    """
    answers = [{asked: search(asked) for asked in set(right.values())} for search in (ours, peer)]
    for archive in ("", *sorted({book.archive for book in books.values()})):
        rows = {id_ for id_ in judged if archive in ("", books[id_].archive)}
        figures = []
        for answer in answers:
            hits = sum(id_ in answer[right[id_]] for id_ in rows if id_ in right)
            returned = sum(len(found & rows) for found in answer.values())
            fitting = sum(
                right.get(id_) == asked or also_right(id_, asked)
                for asked, found in answer.items()
                for id_ in found & rows
            )
            wanted = len(rows & right.keys())
            figures.append(f"{_share(hits, wanted)} found, {_share(fitting, returned)} right")
        yield row(f"…{archive}" if archive else work, figures[0], f"Keywords: {figures[1]}")


def _share(part: int, whole: int) -> str:
    return f"{100 * part / whole:.1f} %" if whole else "none"
