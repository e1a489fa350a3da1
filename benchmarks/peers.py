"""The main question and the search for names, on databases that an archive would use instead.

An SQL peer gives the exact total and the first 50 records; a SPARQL peer gives the set of URIs.
"""

import csv
import io
import json
import os
import shutil
import sqlite3
import subprocess
from collections.abc import Callable, Iterator, Sequence
from contextlib import closing, contextmanager
from pathlib import Path
from typing import Any
from urllib.parse import urlencode
from urllib.request import Request, urlopen

from anyascii import anyascii
from pyoxigraph import NamedNode
from rapidfuzz import process
from rapidfuzz.distance import OSA

from archgraph.model.uris import DEFAULT_BASE, dataset_uri, mint
from archgraph.rdf.vocabulary import PREFIXES
from benchmarks.country import Country
from benchmarks.servers import VIRTUOSO_ACCOUNT, free_port, running, virtuoso_in

# A place's id, a first year and a last year.
Question = tuple[str, int, int]
Peer = Callable[[Question], tuple[int, list[str]]]
# The rows of each of `_TABLES`.
Tables = dict[str, list[tuple[Any, ...]]]

_GRAPH = dataset_uri(DEFAULT_BASE, "country")
_STILL = 9999
_TABLES = """
CREATE TABLE link (parent INTEGER, child INTEGER, since INTEGER, till INTEGER);
CREATE TABLE tag (place INTEGER, record INTEGER, since INTEGER, till INTEGER);
CREATE TABLE record (rank INTEGER PRIMARY KEY, code TEXT, title TEXT, dates TEXT, repository TEXT)
"""
# Both indexes cover the query, a record's dates are repeated beside its tags, and records are
# numbered in shelf order beforehand: all that a careful designer of plain tables would do.
_INDEXES = """
CREATE INDEX link_by_parent ON link (parent, since, till, child);
CREATE INDEX tag_by_place ON tag (place, since, till, record)
"""
_RECURSIVE = """
WITH RECURSIVE under (place, since, till) AS (
    SELECT {place}, {first}, {last}
    UNION ALL
    SELECT child, {most}(under.since, link.since), {least}(under.till, link.till)
    FROM under CROSS JOIN link
    WHERE parent = place AND link.since <= under.till AND link.till >= under.since
), hits AS MATERIALIZED (
    SELECT DISTINCT record FROM under CROSS JOIN tag
    WHERE tag.place = under.place AND tag.since <= under.till AND tag.till >= under.since
)
SELECT (SELECT count(*) FROM hits), code, title, dates, repository FROM record
WHERE rank IN (SELECT record FROM hits ORDER BY record LIMIT 50) ORDER BY rank
"""


def tables_of(country: Country) -> tuple[dict[str, int], Tables]:
    """With each place's number by its id."""
    numbers = {row["id"]: 0 for row in country.place_rows}
    numbers = {id_: number for number, id_ in enumerate(numbers)}
    records = list(enumerate(country.records))
    return numbers, {
        "link": [(numbers[p], numbers[c], a, b or _STILL) for c, p, a, b in country.links],
        "tag": [(numbers[p], n, *years) for n, r in records for p in r[3] for years in r[2]],
        "record": [(n, r[0], r[1], str(r[2]), r[4]) for n, r in records],
    }


def _sql_peer(
    run: Callable[[str], list[Any]], numbers: dict[str, int], most: str, least: str
) -> Peer:
    def ask(question: Question) -> tuple[int, list[str]]:
        place, first, last = question
        rows = run(
            _RECURSIVE.format(place=numbers[place], first=first, last=last, most=most, least=least)
        )
        return rows[0][0] if rows else 0, [row[1] for row in rows]

    return ask


@contextmanager
def sqlite(numbers: dict[str, int], tables: Tables, path: Path) -> Iterator[Peer]:
    """With no ANALYZE, which leads SQLite to a plan that is far slower."""
    path.unlink(missing_ok=True)
    with closing(sqlite3.connect(path)) as database:
        database.executescript(
            "PRAGMA mmap_size = 1000000000; PRAGMA temp_store = MEMORY;" + _TABLES
        )
        for name, rows in tables.items():
            database.executemany(
                f"INSERT INTO {name} VALUES ({', '.join('?' * len(rows[0]))})", rows
            )
        database.executescript(_INDEXES)
        yield _sql_peer(lambda query: database.execute(query).fetchall(), numbers, "max", "min")


class TrigramSearch:
    """Names in Latin letters under SQLite's full-text index of trigrams, ranked by RapidFuzz."""

    NAME = "FTS5 trigrams and RapidFuzz"
    # So many names with most trigrams in common are ranked by their likeness.
    _CANDIDATES = 200

    def __init__(self, names: Sequence[str]) -> None:
        self._database = sqlite3.connect(":memory:")
        self._database.execute(
            "CREATE VIRTUAL TABLE name USING fts5(text, tokenize = trigram, detail = none)"
        )
        # The spaces give a name's two ends trigrams of their own, which helps short names.
        rows = ((at, f" {anyascii(name).lower()} ") for at, name in enumerate(names))
        self._database.executemany("INSERT INTO name (rowid, text) VALUES (?, ?)", rows)
        self._database.execute("INSERT INTO name (name) VALUES ('optimize')")

    def nearest(self, typed: str, count: int) -> list[int]:
        """The positions of the most alike names."""
        padded = f" {anyascii(typed).lower()} "
        trigrams = {padded[at : at + 3].replace('"', '""') for at in range(len(padded) - 2)}
        if not trigrams:
            return []
        rows = self._database.execute(
            "SELECT rowid, text FROM name WHERE name MATCH ? ORDER BY rank LIMIT ?",
            (" OR ".join(f'"{each}"' for each in sorted(trigrams)), self._CANDIDATES),
        )
        found = process.extract(padded, dict(rows), scorer=OSA.normalized_similarity, limit=count)
        return [at for _, _, at in found]


def postgresql_programs() -> Path | None:
    return max(
        (path.parent for path in Path("/usr/lib/postgresql").glob("*/bin/initdb")), default=None
    )


@contextmanager
def postgresql(country: Country, folder: Path) -> Iterator[Peer]:
    import pg8000.native

    programs, port = postgresql_programs(), free_port()
    assert programs
    # PostgreSQL refuses to run as root.
    user = "postgres" if os.geteuid() == 0 else None
    home = folder / "postgresql"
    shutil.rmtree(home, ignore_errors=True)
    home.mkdir()
    if user:
        folder.chmod(0o755)
        shutil.chown(home, user)
    initialise = [programs / "initdb", "-D", "data", "-U", "bench", "-A", "trust", "-E", "UTF8"]
    subprocess.run(initialise, cwd=home, user=user, check=True, capture_output=True)
    options = ["listen_addresses=127.0.0.1", "unix_socket_directories=", "shared_buffers=1GB"]
    options += ["work_mem=256MB", "jit=off", "random_page_cost=1.1", "fsync=off", f"port={port}"]
    words = [str(programs / "postgres"), "-D", "data", *(f"--{option}" for option in options)]
    numbers, tables = tables_of(country)
    with (
        running(words, home, "ready to accept", user),
        pg8000.native.Connection("bench", "127.0.0.1", "postgres", port) as database,
    ):
        database.run(_TABLES)
        for name, rows in tables.items():
            csv.writer(text := io.StringIO()).writerows(rows)
            database.run(f"COPY {name} FROM STDIN CSV", stream=io.BytesIO(text.getvalue().encode()))
        database.run(_INDEXES)
        database.run("VACUUM ANALYZE")
        yield _sql_peer(database.run, numbers, "greatest", "least")


def unrolled_query(question: Question, lateral: bool) -> str:
    """The country's hierarchy is at most three links deep below a province, and is unrolled."""
    place, first, last = question
    start, end = (f'"{day}T00:00:00"^^xsd:dateTime' for day in (f"{first}-01-01", f"{last}-12-31"))

    def then(pattern: str) -> str:
        return f"LATERAL {{ {pattern} }}" if lateral else pattern

    def branch(depth: int) -> str:
        steps = []
        above = f"<{mint(DEFAULT_BASE, 'place', f'country:{place}')}>"
        for n in range(1, depth + 1):
            child = "?place" if n == depth else f"?p{n}"
            link = f"?l{n} ag:parent {above} ; ag:child {child} ; ag:firstDay ?a{n}"
            steps.append(
                then(
                    f"{link} OPTIONAL {{ ?l{n} ag:lastDay ?b{n} }} FILTER(?a{n} <= "
                    f"{end} && (!BOUND(?b{n}) || ?b{n} >= {start}))"
                )
            )
            above = child
        steps.append(
            then("?record ag:place ?place ; ag:period ?d . ?d ag:firstDay ?a0 ; ag:lastDay ?b0 .")
        )
        meets = [f"?a0 <= {end} && ?b0 >= {start}"]
        meets += [
            f"(!BOUND(?b{j}) || ?a{i} <= ?b{j})"
            for i in range(depth + 1)
            for j in range(depth + 1)
            if i != j
        ]
        return f"{{ {' '.join(steps)} FILTER({' && '.join(meets)}) }}"

    # RDF has no shelf order, so these peers are spared the sorting and give only URIs.
    return f"SELECT DISTINCT ?record {{ {branch(2)} UNION {branch(3)} }}"


def oxigraph(store: Any) -> Callable[[Question], set[str]]:
    graph = NamedNode(_GRAPH)

    def ask(question: Question) -> set[str]:
        query = unrolled_query(question, lateral=True)
        rows = store.query(query, prefixes=dict(PREFIXES), default_graph=graph)
        return {row[0].value for row in rows}

    return ask


@contextmanager
def virtuoso(quads: Path, folder: Path) -> Iterator[Callable[[Question], set[str]]]:
    """It gets only the quads that the question needs, which is to its advantage."""
    home = folder / "virtuoso"
    shutil.rmtree(home, ignore_errors=True)
    home.mkdir()
    needed = [
        f"<{PREFIXES['ag']}{name}>".encode()
        for name in ("parent", "child", "place", "period", "firstDay", "lastDay")
    ]
    with quads.open("rb") as every, (home / "needed.nq").open("wb") as out:
        out.writelines(line for line in every if line.split(b" ", 2)[1] in needed)
    with virtuoso_in(home, buffers=400_000, rows=1_000_000, seconds=600) as (address, url):
        load = f"exec=ld_dir('{home}', 'needed.nq', 'urn:none'); rdf_loader_run(); checkpoint;"
        subprocess.run(
            ["isql-vt", address, *VIRTUOSO_ACCOUNT, load], check=True, capture_output=True
        )
        prefixes = "".join(f"PREFIX {name}: <{PREFIXES[name]}> " for name in ("ag", "xsd"))

        def ask(question: Question) -> set[str]:
            query = prefixes + unrolled_query(question, lateral=False)
            form = urlencode({"query": query, "default-graph-uri": _GRAPH}).encode()
            accept = {"Accept": "application/sparql-results+json"}
            with urlopen(Request(f"{url}/sparql", form, accept)) as reply:
                return {row["record"]["value"] for row in json.load(reply)["results"]["bindings"]}

        yield ask
