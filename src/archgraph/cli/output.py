"""Tables, JSON, problems and progress, as the terminal shows them."""

import json
import logging
import re
import sys
import time
from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence
from contextlib import contextmanager
from pathlib import Path
from typing import TYPE_CHECKING, Any, BinaryIO

import click

from archgraph.errors import RequestError

if TYPE_CHECKING:
    from archgraph.graph.stores import Store

_WARNINGS_OF_A_KIND = 3
_SECONDS_BETWEEN_PROGRESS = 2.0
# Users' text must not move the cursor or restyle the terminal.
_CONTROLS = re.compile(r"[\x00-\x1f\x7f-\x9f]+")

lang_option = click.option("--lang", default="", help="The language of names, such as uk or en.")
json_option = click.option("--json", "as_json", is_flag=True, help="Print the answer as JSON.")
output_option = click.option(
    "-o", "--output", type=click.Path(path_type=Path), help="The file to write, and not the screen."
)
warnings_option = click.option(
    "--all-warnings", is_flag=True, help="List every warning, and not only a few of each kind."
)


def current_store() -> "Store":
    from archgraph.graph.stores import open_store

    return open_store(click.get_current_context().obj)


def plain(value: object) -> str:
    return "" if value is None else _CONTROLS.sub(" ", str(value))


def say(text: str = "") -> None:
    print(plain(text))


def warn(text: str) -> None:
    print(plain(text), file=sys.stderr)


def show_json(answer: object) -> None:
    print(json.dumps(answer, ensure_ascii=False, indent=2))


def show_table(
    header: Sequence[str], rows: Iterable[Sequence[object]], write: Callable[[str], None] = say
) -> None:
    """Nothing is cut short, so that a key can be copied. Empty columns are left out."""
    cells = [[plain(cell) for cell in row] for row in rows]
    used = [n for n in range(len(header)) if any(row[n] for row in cells)]
    widths = {n: min(60, max(len(row[n]) for row in (header, *cells))) for n in used}
    if cells:
        for row in (header, *cells):
            write("  ".join(row[n].ljust(widths[n]) for n in used).rstrip())


def years(item: Mapping[str, Any], start: str = "from", end: str = "to") -> str:
    """The years between two ISO days of an answer."""
    first, last = (_year(item.get(side)) for side in (start, end))
    return first if first == last else f"{first}–{last}"


def _year(day: str | None) -> str:
    if not day:
        return ""
    year = int(day[:-6])
    return str(year) if year > 0 else f"{1 - year} BCE"


def count_of(number: int, noun: str) -> str:
    return f"1 {noun}" if number == 1 else f"{number:,} {noun}s"


def labels(places: Iterable[Mapping[str, Any]]) -> str:
    return ", ".join(place["label"] for place in places)


def whereabouts(place: Mapping[str, Any]) -> str:
    """With the chain's years, since in a gap it is a chain of other years than those asked for."""
    if not place.get("chain"):
        return place.get("qualifier") or ""
    during = years(place, "chain_from", "chain_to")
    return labels(place["chain"]) + (f" ({during})" if during else "")


def show_candidates(candidates: Sequence[Mapping[str, Any]]) -> None:
    rows = (
        (
            each.get("key") or each.get("node"),
            each.get("label") or each.get("name") or each.get("title"),
            years(each) or "–".join(filter(None, (each.get("born"), each.get("died")))),
            whereabouts(each),
        )
        for each in candidates
    )
    show_table(("key", "name", "years", "in"), rows, warn)


def show_problems(
    problems: Sequence[Mapping[str, Any]], all_warnings: bool, flag: str = "--all-warnings"
) -> None:
    """Warnings summed up by kind, then every error, last so that it is seen."""
    kinds: dict[str, list[Mapping[str, Any]]] = {}
    for problem in problems:
        if problem["severity"] == "warning":
            kinds.setdefault(problem["kind"], []).append(problem)
    for kind, warnings in kinds.items():
        few = all_warnings or len(warnings) <= _WARNINGS_OF_A_KIND * 3
        for warning in warnings if few else warnings[:_WARNINGS_OF_A_KIND]:
            _show_problem(warning)
        if not few:
            rest = len(warnings) - _WARNINGS_OF_A_KIND
            warn(f"warning: {rest:,} more of the kind “{kind}”; {flag} lists them")
    for problem in problems:
        if problem["severity"] == "error":
            _show_problem(problem)


def _show_problem(problem: Mapping[str, Any]) -> None:
    line, column = problem["line"], problem["column"]
    where = (problem["file"], line and f"line {line}", column and f"column {column}")
    warn(
        ": ".join(
            filter(None, (problem["severity"], ", ".join(filter(None, where)), problem["message"]))
        )
    )


@contextmanager
def opened_for_writing(path: Path | None) -> Iterator[BinaryIO]:
    """Standard output, or a file that is replaced only once it is written whole."""
    if path is None or str(path) == "-":
        sys.stdout.flush()
        yield sys.stdout.buffer
    elif path.is_dir():
        raise RequestError(f"cannot write {path}: it is a folder")
    elif path.exists() and not path.is_file():
        with path.open("wb") as out:
            yield out
    elif not path.parent.is_dir():
        raise RequestError(f"cannot write {path}: there is no folder {path.parent}")
    else:
        unfinished = path.with_name(f".{path.name}.part")
        try:
            with unfinished.open("wb") as out:
                yield out
            unfinished.replace(path)
        finally:
            unfinished.unlink(missing_ok=True)


class _Progress(logging.Handler):
    """Quick work says nothing; long work says where it is every few seconds."""

    def __init__(self) -> None:
        super().__init__()
        self._last = time.monotonic()

    def emit(self, record: logging.LogRecord) -> None:
        if record.levelno >= logging.WARNING:
            warn(self.format(record) if record.exc_info else f"warning: {record.getMessage()}")
        elif time.monotonic() - self._last >= _SECONDS_BETWEEN_PROGRESS:
            self._last = time.monotonic()
            warn(f"{record.getMessage()} …")


@contextmanager
def show_progress() -> Iterator[None]:
    log, handler = logging.getLogger("archgraph"), _Progress()
    log.setLevel(logging.INFO)
    log.addHandler(handler)
    try:
        yield
    finally:
        log.removeHandler(handler)


def show_links(summaries: Iterable[Mapping[str, Any]], offer_review: bool = True) -> None:
    """What linking came to, for each dataset."""
    for each in summaries:
        say(f"{each['links']}: of {count_of(each['records'], 'record')},")
        for field, words in (
            ("linked", "linked to a place or a unit"),
            ("located", "located on the map"),
            ("doubtful", "doubtful"),
            ("unplaced", "without any place"),
        ):
            say(f"{each[field]:>11,} {words}")
        say(f"Learned {count_of(each['learned'], 'place')} that no loaded gazetteer has")
        if count := each["decisions_carried"]:
            say(f"{count_of(count, 'decision')} applied to words that are now read in another way")
        if count := each["wordings_to_review"]:
            line = f"{count_of(count, 'wording')} to review"
            command = f"archgraph link --dataset {each['dataset']} -o review.xlsx"
            say(f"{line}: {command}" if offer_review else line)
