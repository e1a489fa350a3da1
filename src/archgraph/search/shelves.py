"""Browsing the hierarchy of records, through described and implied levels."""

import re
from collections.abc import Iterator
from functools import cached_property

import numpy as np

from archgraph import answers, limits
from archgraph.codes.code import Code
from archgraph.codes.parsing import parse_code
from archgraph.codes.queries import read_query
from archgraph.errors import AmbiguousError, NotFoundError
from archgraph.index.arrays.bundle import Array
from archgraph.index.arrays.columns import Node
from archgraph.index.arrays.reference_numbers import token_of
from archgraph.index.arrays.rows import found_in
from archgraph.index.records.shelves import Level
from archgraph.index.segment import Segment
from archgraph.index.store_index import Index
from archgraph.model import Record
from archgraph.model.uris import uri_of
from archgraph.search.question_parts import Page

_NODE = re.compile(r"n[0-9a-f]{16}")
# What repositories stand under.
_TOP = Node(0)

# A level that is implied, or a record by its dataset and number.
_Unit = Level | tuple[Segment, int]


class _Levels:
    """The implied levels of all datasets, less those that some dataset describes."""

    def __init__(self, index: Index) -> None:
        self.segments = index.segments.having(Record)
        every = {node: level for s in self.segments for node, level in s.levels.items()}
        nodes = np.fromiter(every, np.int64, len(every))
        for segment in self.segments:
            for node in nodes[found_in(nodes, segment.shelves.nodes.tokens)].tolist():
                every.pop(node, None)
        self.by_node = every
        self.under: dict[Node, list[Level]] = {}
        for level in sorted(every.values(), key=lambda each: (each.sort_key, each.repository)):
            self.under.setdefault(level.above, []).append(level)

    @cached_property
    def by_code(self) -> dict[str, list[Level]]:
        from archgraph.codes.parsing import parse_code

        filed: dict[str, list[Level]] = {}
        for level in self.by_node.values():
            code = parse_code(level.code)
            for key in {code.key, code.local_key} - {""}:
                filed.setdefault(key, []).append(level)
        return filed


def _unit(index: Index, node: Node) -> _Unit | None:
    levels = index.kept(_Levels)
    if node in levels.by_node:
        return levels.by_node[node]
    found = ((segment, segment.shelves.nodes.by_token(node)) for segment in levels.segments)
    return next(((segment, number) for segment, number in found if number is not None), None)


def _record(unit: tuple[Segment, int]) -> Record:
    return unit[0].entities(Record)[unit[1]]


def _node(unit: _Unit) -> Node:
    return unit.node if isinstance(unit, Level) else Node(unit[0].shelves.node.item(unit[1]))


def _above(index: Index, unit: _Unit) -> _Unit | None:
    if isinstance(unit, Level):
        return _unit(index, unit.above)
    part_of = _record(unit).part_of
    stated = index.segments.locate(Record, part_of) if part_of else None
    return stated or _unit(index, Node(unit[0].shelves.above.item(unit[1])))


def _below(index: Index, unit: _Unit | None) -> list[_Unit]:
    """In shelf order, or in the order of the finding aid where there is one."""
    levels = index.kept(_Levels)
    nodes = [_TOP] if unit is None else [_node(unit)]
    elsewhere: list[_Unit] = []
    if isinstance(unit, tuple):
        record = _record(unit)
        nodes = list(dict.fromkeys([*nodes, Node(token_of(record.key))]))
        referring = index.segments.referring_to(record)
        elsewhere = [(s, n) for s, kind, n in referring if kind == "record" and s is not unit[0]]
    runs: list[list[_Unit]] = [elsewhere]
    for node in nodes:
        runs.append([*levels.under.get(node, ())])
        for segment in levels.segments:
            children = segment.shelves.children
            rows = slice(*children.above.searchsorted([node, node + 1]))
            runs.append([(segment, n) for n in children.record[rows].tolist()])
    runs = [run for run in runs if run]
    if len(runs) == 1:
        return runs[0]
    return sorted(dict.fromkeys(each for run in runs for each in run), key=_sort_key)


def _sort_key(unit: _Unit) -> bytes:
    if isinstance(unit, Level):
        return unit.sort_key
    return bytes(unit[0].shelves.sort_keys[unit[1]])


def _summary(index: Index, unit: _Unit) -> answers.Unit:
    node = f"n{_node(unit):016x}"
    if isinstance(unit, Level):
        return answers.Unit(
            dict.fromkeys(("uri", "key", "title", "dates")),
            node=node,
            label=unit.code or unit.repository,
            code=unit.code or None,
            level=unit.kind or None,
            implied=True,
        )
    record = _record(unit)
    return answers.Unit(
        uri=uri_of(index.base, record),
        key=record.key,
        title=record.title or None,
        dates=record.dates or None,
        node=node,
        label=" ".join(filter(None, (record.code, record.title))) or record.id,
        code=record.code or None,
        level=record.record_level or None,
        implied=False,
    )


def node_summary(index: Index, node: Node) -> answers.Unit:
    unit = _unit(index, node)
    assert unit is not None
    return _summary(index, unit)


def _ancestors(index: Index, unit: _Unit) -> Iterator[_Unit]:
    seen = [unit]
    while (above := _above(index, seen[-1])) and above not in seen:
        yield above
        seen.append(above)
        if len(seen) > limits.HIERARCHY_DEPTH:
            break


def path_to(index: Index, unit: _Unit) -> list[answers.Unit]:
    """The levels above a unit, from its repository down."""
    return [_summary(index, above) for above in _ancestors(index, unit)][::-1]


def _units_called(index: Index, text: str) -> list[_Unit]:
    """By node, key, URI, repository name, or code in any spelling."""
    from archgraph.codes.queries import read_query

    node = int(text[1:], 16) if _NODE.fullmatch(text) else -1
    if 0 <= node < 2**63 and (unit := _unit(index, Node(node))):
        return [unit]
    if located := index.segments.locate(Record, text):
        return [located]
    levels = index.kept(_Levels)
    units: list[_Unit] = [
        level
        for level in levels.under.get(_TOP, ())
        if level.repository.casefold() == text.casefold()
    ]
    units += [(s, number) for s in levels.segments for number in s.codes.exact(text).tolist()]
    implied = {level for key in read_query(text).keys for level in levels.by_code.get(key, ())}
    return units + sorted(implied, key=_node)


def _not_found(text: str) -> NotFoundError:
    return NotFoundError(f"no repository, level or record is called “{text}”")


def of_fonds(index: Index, text: str) -> Array:
    """For each rank, whether its record stands in this fonds, or has a further code in it.

    A former code counts only if no fonds has that number now.
    """

    nodes = {_node(unit) for unit in _units_called(index, text)}
    facet = index.catalogue.file.facets.fonds
    wanted = np.array([node in nodes for node in facet.values], bool).take(facet.coded)
    if not _NODE.fullmatch(text):
        for segment in index.kept(_Levels).segments:
            ranks = index.catalogue.of_dataset(segment.name)
            numbers = segment.codes.find(text)
            elsewhere = numbers[~wanted[ranks[numbers]]].tolist()
            for number, _, _ in _under_other_code(segment, elsewhere, text, former_too=not nodes):
                wanted[ranks[number]] = True
    if not (nodes or wanted.any()):
        raise _not_found(text)
    return wanted


def _by_other_codes(index: Index, text: str) -> tuple[answers.Unit, list[tuple[Segment, int]]]:
    """A level that only further codes name, and their records in the order of those codes."""

    found = [
        (code, level, (segment, number))
        for segment in index.kept(_Levels).segments
        for numbers in [segment.codes.find(text).tolist()]
        for number, code, level in _under_other_code(segment, numbers, text, former_too=True)
    ]
    if not found:
        raise _not_found(text)
    found.sort(key=lambda each: each[0].sort_key)
    level = found[0][1]
    summary = answers.Unit(
        dict.fromkeys(("uri", "key", "title", "dates")),
        node=text,
        label=level.text,
        code=level.text,
        level=level.kind or None,
        implied=True,
    )
    return summary, [unit for _, _, unit in found]


def browse(index: Index, text: str, page: Page) -> answers.UnitList:
    """What stands directly under a unit; with no unit, the repositories."""
    units = _units_called(index, text) if text else []
    if len(units) > 1:
        message = f"“{text}” fits {len(units)} units of description; choose one by its node"
        raise AmbiguousError(message, [_summary(index, unit) for unit in Page().of(units)])
    unit = units[0] if units else None

    def describe(child: _Unit) -> answers.FoundUnit:
        return answers.FoundUnit(_summary(index, child), children=child_count(index, child))

    if text and not unit:
        level, records = _by_other_codes(index, text)
        in_one_archive = len({_record(each).repository for each in records}) == 1
        path = path_to(index, records[0])[:1] if in_one_archive else []
        return answers.UnitList(page.listing(records, describe), unit=level, path=path)
    answer = answers.UnitList(page.listing(_below(index, unit), describe))
    answer["unit"] = _summary(index, unit) if unit else None
    answer["path"] = path_to(index, unit) if unit else []
    return answer


def child_count(index: Index, unit: _Unit) -> int:
    return len(_below(index, unit))


def _under_other_code(
    segment: Segment, numbers: list[int], text: str, former_too: bool
) -> Iterator[tuple[int, Code, Code]]:
    """Of these records, each with such a code, and the level above it that `text` names."""
    if not numbers:
        return
    keys = read_query(text).keys
    for number in numbers:
        others = segment.entities(Record)[number].other_codes
        codes = (parse_code(other.code) for other in others if former_too or not other.former)
        pairs = ((code, level) for code in codes for level in code.ancestors)
        if found := next((pair for pair in pairs if {pair[1].key, pair[1].local_key} & keys), None):
            yield number, *found
