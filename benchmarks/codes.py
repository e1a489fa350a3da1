"""Code look-up and text search among invented records, beside SQLite on the same rows."""

import random
import sqlite3
import statistics
import tempfile
import time
from collections.abc import Callable, Sequence
from pathlib import Path
from typing import Any

from archgraph.codes.parsing import parse_code
from archgraph.index.codes import CodeIndex, build_codes
from archgraph.index.text import TextIndex, build_text

RECORDS = 500_000
_SUBJECTS = ("Метрична книга церкви", "Сповідні розписи парафії", "Ревізькі казки", "Листування")
_SYLLABLES = "ба ве ги до жу за ки ло ми но пе ро са ту хо чи ше бор гор дуб".split()  # noqa: SIM905


def _seconds(work: Callable[[], object]) -> float:
    start = time.perf_counter()
    work()
    return time.perf_counter() - start


def _median_ms(work: Callable[[Any], object], queries: Sequence[Any]) -> float:
    return 1000 * statistics.median(_seconds(lambda q=q: work(q)) for q in queries)


def _row(work: str, ours: float, peer: float | None, unit: str, target: str = "") -> dict[str, Any]:
    beside = "" if peer is None else f"{peer:.2f} {unit} (SQLite)"
    return {"work": work, "ours": f"{ours:.2f} {unit}", "peer": beside, "target": target}


def _code_rows(count: int, folder: Path, database: sqlite3.Connection) -> list[dict[str, Any]]:
    parts = [(n // 2000 + 1, n // 200 % 10 + 1, n % 200 + 1) for n in range(count)]
    codes = ["ДАРО, ф. Р–{}, оп. {}, спр. {}".format(*each) for each in parts]
    parsing = _seconds(lambda: all(map(parse_code, codes)))
    building = _seconds(lambda: build_codes(folder, ((n, c, "") for n, c in enumerate(codes))))
    database.execute("CREATE TABLE codes (code TEXT PRIMARY KEY, owner) WITHOUT ROWID")
    database.executemany("INSERT INTO codes VALUES (?, ?)", zip(codes, range(count), strict=True))
    rows = [
        _row("parse a code", parsing / count * 1e6, None, "µs"),
        _row(f"index {count:,} codes", building, None, "s"),
    ]
    index, sample = CodeIndex(folder), random.Random(5).sample(parts, 15)
    # SQLite is given the stored spelling, since it knows no other.
    for work, ours, theirs, target in (
        ("look up a code", "Р-{} оп.{} спр.{}", "ДАРО, ф. Р–{}, оп. {}, спр. {}", "under 5 ms"),
        ("truncate to a fonds", "ф. Р-{}", "ДАРО, ф. Р–{},*", "under 5 ms"),
        ("wildcard inside a code", "Р-{0}-*-{2}", "ДАРО, ф. Р–{0}, оп. *, спр. {2}", ""),
        ("wildcard at the start", "*спр. {2}", "*спр. {2}", ""),
    ):

        def find(each: tuple[int, ...], ours: str = ours) -> list[int]:
            return list(index.find(ours.format(*each)).tolist())

        def select(each: tuple[int, ...], theirs: str = theirs) -> list[tuple[int]]:
            sql = "SELECT owner FROM codes WHERE code GLOB ?"
            return database.execute(sql, (theirs.format(*each),)).fetchall()

        assert find(sample[0]) == sorted(owner for (owner,) in select(sample[0]))
        rows.append(_row(work, _median_ms(find, sample), _median_ms(select, sample), "ms", target))
    return rows


def _text_rows(count: int, folder: Path, database: sqlite3.Connection) -> list[dict[str, Any]]:
    chance = random.Random(5)
    villages = ["".join(chance.choices(_SYLLABLES, k=4)) + "вка" for _ in range(count // 5 + 1)]
    titles = [
        f"{chance.choice(_SUBJECTS)} с. {chance.choice(villages)} за {1800 + n % 140} рік"
        for n in range(count)
    ]
    ours = _seconds(lambda: build_text(folder, ((n, t, "") for n, t in enumerate(titles))))
    database.execute("CREATE VIRTUAL TABLE titles USING fts5(title)")
    theirs = _seconds(lambda: database.executemany("INSERT INTO titles VALUES (?)", zip(titles)))
    rows = [_row(f"index {count:,} titles", ours, theirs, "s", "under 60 s")]
    index = TextIndex(folder)

    def select(query: str) -> object:
        sql = "SELECT rowid, rank FROM titles WHERE titles MATCH ?"
        return database.execute(sql, (query,)).fetchall()

    for work, queries in (
        ("search for a rare word", villages[:15]),
        ("search for two common words", ["метрична книга"] * 3),
        ("search for a common phrase", ['"метрична книга"'] * 3),
    ):
        rows.append(
            _row(work, _median_ms(index.search, queries), _median_ms(select, queries), "ms")
        )
    return rows


def run(size: float = 1.0) -> list[dict[str, Any]]:
    """Measure at `size` times national scale."""
    count = max(200, round(RECORDS * size))
    with tempfile.TemporaryDirectory() as name:
        database = sqlite3.connect(":memory:")
        rows = _code_rows(count, Path(name), database) + _text_rows(count, Path(name), database)
        database.close()
    return rows


if __name__ == "__main__":
    for row in run():
        print("{work:32}{ours:>12}{peer:>24}  {target}".format(**row))
