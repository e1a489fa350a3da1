"""The atlases: what they cost to build, what they cover, and how quickly they answer."""

import csv
import random
import re
import statistics
from collections.abc import Iterator
from pathlib import Path

import numpy as np

import archgraph
from archgraph.dates.parsing import parse_period
from archgraph.graph.stores import open_store
from archgraph.index.places.gazetteer import Gazetteer
from archgraph.store.disk_space import bytes_under
from archgraph.web.app import create_app
from benchmarks.measuring import Row, command, each_ms, percentile, row, run_measured
from benchmarks.names import misspelled

# A settlement's code, or that of Kyiv or Sevastopol. Units and city districts have others.
_SETTLEMENT = re.compile(r"katottg:UA(\d{7}(?!000)\d{3}00|8[05]0{10})\d{5}")
_DISTRICT, _PROVINCE, _COUNTRY = 2, 3, 5
# A year, what a settlement should then be under, and its level.
_COVERAGE = (
    (1820, "a district", _DISTRICT),
    (1860, "a district", _DISTRICT),
    (1897, "a district", _DISTRICT),
    (1935, "a district", _DISTRICT),
    (1935, "an oblast or province", _PROVINCE),
    (1950, "an oblast", _PROVINCE),
    (1975, "a raion or city", _DISTRICT),
    (2017, "a raion or city", _DISTRICT),
)
_QUESTIONS = 300
_FIRST_YEAR, _LIST_YEAR = 1750, 1906
_LOCATED_YEARS = (1885, 1930)


def run(folder: Path, files: Path | None, inventory: Path | None) -> Iterator[Row]:
    """A store that an earlier run left in the folder is used again. Nothing is downloaded."""
    store = folder / "atlas"
    if not open_store(store).exists():
        if files is None:
            yield row("The atlas of Ukraine", "not run: it needs --atlas-files")
            return
        yield from _building(store, files, "ukraine")
    gazetteer = open_store(store).current().index.gazetteer
    numbers = gazetteer.of_dataset("katottg").tolist()
    settlements = [n for n in numbers if _SETTLEMENT.fullmatch(gazetteer.view(n).keys[0])]
    yield from _coverage(gazetteer, settlements)
    yield _states(gazetteer, settlements, _FIRST_YEAR)
    yield from _one_state(store, gazetteer, settlements)
    yield _old_list(store, gazetteer, settlements)
    if inventory:
        yield _agreement(gazetteer, inventory / "places.csv")
    yield from _answering(store, gazetteer, settlements)
    if files:
        yield from _building(folder / "poland", files, "poland")
        yield from _coverage_of_poland(folder / "poland")


def _coverage_of_poland(store: Path) -> Iterator[Row]:
    gazetteer = open_store(store).current().index.gazetteer
    views = [gazetteer.view(number) for number in range(gazetteer.size)]
    listed = gazetteer.of_dataset("prng").tolist()
    settlements = [number for number in listed if views[number].level == 0]

    def under(units: str, year: int) -> set[int]:
        fitting = (n for n, view in enumerate(views) if re.fullmatch(units, view.keys[0]))
        below = (gazetteer.under(unit, _midsummer(year)).tolist() for unit in fitting)
        return set[int]().union(*below).intersection(settlements)

    for year in (1830, 1900):
        found = under(".*-(uyezd.*|bezirk|kreis|regierungsbezirk)", year)
        work = f"Poland: with a district or Regierungsbezirk in {year}"
        yield row(work, _share(len(found), len(settlements)))
    polish = under(".*:poland", 1934)
    work = "Poland: of those then Polish, with a powiat in 1934"
    yield row(work, _share(len(polish & under(".*-powiat", 1934)), len(polish)))
    yield _states(gazetteer, settlements, 1815)
    yield from _one_state(store, gazetteer, settlements)


def _building(store: Path, files: Path, atlas: str) -> Iterator[Row]:
    words = command(store, "atlas", atlas, "--from", files)
    seconds, gigabytes = run_measured(words)
    built = open_store(store).current()
    quads = sum(entry.quads for entry in built.manifest.datasets.values())
    ours = f"{seconds:.0f} s, {gigabytes:.1f} GB of memory; {quads / 1e6:.1f} million quads"
    ours += f", {bytes_under(store) / 1e9:.2f} GB on disk"
    yield row(f"`archgraph atlas {atlas}`", ours)
    seconds, _ = run_measured(words)
    outcome = "no change" if open_store(store).current().name == built.name else "the store changed"
    yield row("The same again", f"{seconds:.0f} s, {outcome}")


def _share(count: int, total: int) -> str:
    # Rounded down, so that all but one is not "100 %".
    return f"{10_000 * count // total / 100:.2f} % ({count:,} of {total:,})"


def _midsummer(year: int) -> tuple[tuple[int, int]]:
    day = parse_period(f"{year}-07-01").first
    return ((day, day),)


def _coverage(gazetteer: Gazetteer, settlements: list[int]) -> Iterator[Row]:
    located = sum(
        any(location.is_point for location in gazetteer.view(n).locations) for n in settlements
    )
    yield row("Settlements with a position", _share(located, len(settlements)))
    levels = np.array([gazetteer.view(n).level or 0 for n in range(gazetteer.size)])
    for year, what, level in _COVERAGE:
        covered = np.zeros(gazetteer.size, bool)
        for unit in np.flatnonzero(levels == level).tolist():
            covered[gazetteer.under(unit, _midsummer(year))] = True
        share = _share(int(covered[settlements].sum()), len(settlements))
        yield row(f"With {what} in {year}", share)


def _states(gazetteer: Gazetteer, settlements: list[int], since: int) -> Row:
    """A town that was founded later counts as a miss."""
    states = [n for n in range(gazetteer.size) if gazetteer.view(n).level == _COUNTRY]
    always = np.ones(gazetteer.size, bool)
    for year in range(since, 2025):
        covered = np.zeros(gazetteer.size, bool)
        for state in states:
            covered[gazetteer.under(state, _midsummer(year))] = True
        always &= covered
    share = _share(int(always[settlements].sum()), len(settlements))
    return row(f"With a state in every year from {since}", share)


def _one_state(store: Path, gazetteer: Gazetteer, settlements: list[int]) -> Iterator[Row]:
    graph = archgraph.open(store)
    locations = (
        location
        for n in settlements
        for location in gazetteer.view(n).locations
        if location.is_point
    )
    points = [f"{location.lat},{location.lon}" for location in locations]
    for year in _LOCATED_YEARS:
        found = (graph.locate(at=point, when=year).units for point in points)
        ones = sum([unit.level for unit in units].count(_COUNTRY) == 1 for units in found)
        yield row(f"Points for which `locate` gives one state in {year}", _share(ones, len(points)))


def _old_list(store: Path, gazetteer: Gazetteer, settlements: list[int]) -> Row:
    """The towns, which stood in no volost, count as misses."""
    graph, verdicts = archgraph.open(store), []
    for view in map(gazetteer.view, settlements):
        if listed := [name.text for name in view.names if name.attested is not None]:
            place = graph.history(view.keys[0], when=_LIST_YEAR)
            in_volost = bool(place.chain) and place.chain[0].level == 1
            verdicts.append(place.name in listed and place.certain and in_volost)
    work = f"Villages of the list of {_LIST_YEAR} that show its name and volost"
    return row(work, _share(sum(verdicts), len(verdicts)))


def _agreement(gazetteer: Gazetteer, table: Path) -> Row:
    """The catalogue's uyezds are those of its units of level 2 that ended before 1921."""
    with table.open(encoding="utf-8", newline="") as text:
        rows = list(csv.DictReader(text))
    uyezds = {r["id"]: r["name:uk"] for r in rows if r["level"] == "2" and "" < r["to"] < "1921"}
    parents: dict[str, list[str]] = {}
    for each in rows:
        if each["parent"] and "" < each["to"] < "1921":
            parents.setdefault(each["id"], []).append(each["parent"])

    def stated(id_: str) -> set[str]:
        return {uyezds[id_]} if id_ in uyezds else set().union(*map(stated, parents.get(id_, ())))

    ((day, _),) = _midsummer(1897)
    verdicts = []
    for each in rows:
        number = gazetteer.lookup.find(each["same_as"]) if each["same_as"] else None
        if number is not None and (names := stated(each["id"])):
            links = (
                link for link in gazetteer.view(number).links if link.first <= day <= link.last
            )
            parents_then = [link.parent for link in links]
            # In Volhynia a volost stands between.
            parents_then += [link.parent for n in parents_then[:] for link in gazetteer.links(n)]
            ours = {name.text for n in parents_then for name in gazetteer.view(n).names}
            verdicts.append(bool(names & ours))
    work = "Villages whose uyezd is the one that Rivne's catalogue states"
    return row(work, _share(sum(verdicts), len(verdicts)))


def _answering(store: Path, gazetteer: Gazetteer, settlements: list[int]) -> Iterator[Row]:
    chance, graph = random.Random(3), archgraph.open(store)
    views = [gazetteer.view(number) for number in chance.sample(settlements, _QUESTIONS)]
    places = [graph.history(view.keys[0]) for view in views]
    slips = [misspelled(place.name, chance) for place in places if len(place.name) > 4]
    client = create_app(open_store(store)).test_client()

    def page(address: str) -> None:
        assert client.get(address, headers={"Accept": "text/html"}).status_code == 200, address

    for work, times in (
        ("A place by a misspelled name", each_ms(graph.places, slips)),
        ("A settlement's page", each_ms(page, [place.uri for place in places])),
    ):
        ours = f"{statistics.median(times):.1f} ms, 95 % under {percentile(times, 0.95):.0f} ms"
        yield row(f"{work}, in the atlas", ours)
