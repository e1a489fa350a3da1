"""The command `geocode`."""

from collections import Counter
from pathlib import Path
from typing import TYPE_CHECKING

import click

from archgraph.cli.output import (
    count_of,
    current_store,
    lang_option,
    opened_for_writing,
    show_problems,
    warn,
    warnings_option,
)
from archgraph.errors import RequestError

if TYPE_CHECKING:
    from archgraph.graph.geocoding import Geocoded

_TABLES = (".csv", ".tsv", ".xlsx")
_ENDINGS = {".json": ".geojson", ".htm": ".html"} | {e: e for e in (*_TABLES, ".geojson", ".html")}
_FILE = click.Path(path_type=Path, dir_okay=False)


@click.command()
@click.argument("file", type=_FILE)
@click.option(
    "-o",
    "--output",
    type=_FILE,
    help="Write here, as .csv, .xlsx, .geojson or a report in .html. Without it, CSV is printed.",
)
@click.option("--keys", type=_FILE, help="An earlier result, in which you have filled in keys.")
@click.option(
    "--column",
    "columns",
    multiple=True,
    metavar="FIELD=HEADING",
    help="Read a column as place, date, person, event, lat, lon or key. May be repeated.",
)
@click.option("--sheet", default="", help="Read this sheet of a workbook.")
@click.option("--path", default="", help="JSON: the keys, joined by dots, that lead to the list.")
@click.option("--encoding", default="", help="The encoding of a text file, such as cp1251.")
@click.option("--date-order", default="", help="The order of slashed dates: dmy or mdy.")
@lang_option
@warnings_option
def geocode(
    file: Path,
    output: Path | None,
    keys: Path | None,
    columns: tuple[str, ...],
    sheet: str,
    path: str,
    encoding: str,
    date_order: str,
    lang: str,
    all_warnings: bool,
) -> None:
    """Find the places of a table or a family tree, as they were then.

    FILE is GEDCOM, or a table with the columns `place` and `date`. Nothing is stored or sent.
    To settle a doubtful row, fill in its `key` in the result, and run the command again.
    """
    from msgspec import to_builtins

    from archgraph.formats.mapping import ColumnMapping
    from archgraph.formats.options import ReadOptions
    from archgraph.graph.geocoding import geocode_file, write_table

    ending, store = _ending_of(output), current_store()
    keys_in = (*_own_earlier_result(file, output, ending), *([keys] if keys else []))
    mapping = ColumnMapping.of(columns, sheet=sheet, path=path)
    options = ReadOptions(encoding=encoding, date_order=date_order, mapping=mapping)
    geocoded = geocode_file(store, file, options, lang, keys_in)
    with opened_for_writing(output) as out:
        if ending == ".html":
            from archgraph.web.pages.geocoding_report import report_of

            out.write(report_of(geocoded, store).encode())
        else:
            write_table(geocoded, ending, out)
    show_problems(to_builtins(geocoded.source.problems), all_warnings)
    _sum_up(geocoded)


def _ending_of(output: Path | None) -> str:
    if output is None or str(output) == "-":
        return ".csv"
    if (ending := _ENDINGS.get(output.suffix.lower())) is None:
        raise RequestError(f"{output} must end in .csv, .tsv, .xlsx, .geojson or .html")
    return ending


def _own_earlier_result(file: Path, output: Path | None, ending: str) -> list[Path]:
    """The output, if the keys that were filled in there would otherwise be written over."""
    from archgraph.formats.events.reading import is_result

    if output is None or not output.is_file():
        return []
    is_ours = ending in _TABLES and is_result(output)
    if file.exists() and output.samefile(file):
        if not is_ours:
            raise RequestError(f"{output} is the file to be read; write the result to another")
        return []
    return [output] if is_ours else []


def _sum_up(geocoded: "Geocoded") -> None:
    counts: Counter[str] = Counter()
    for row in geocoded.rows:
        if row.match.place:
            counts["found"] += 1
        elif row.event.place:
            counts["doubtful" if row.match.candidates else "not found"] += 1
    outcomes = ", ".join(f"{counts[each]:,} {each}" for each in ("found", "doubtful", "not found"))
    warn(f"{count_of(counts.total(), 'row')} with a place: {outcomes}")


COMMANDS = [geocode]
