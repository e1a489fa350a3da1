"""The commands that load files into a store, and write it out again."""

import sys
from collections.abc import Callable, Mapping, Sequence
from dataclasses import fields
from pathlib import Path
from typing import Any

import click

from archgraph.cli.output import (
    count_of,
    current_store,
    json_option,
    opened_for_writing,
    output_option,
    say,
    show_json,
    show_links,
    show_problems,
    warn,
    warnings_option,
)
from archgraph.errors import RefusedError, RequestError
from archgraph.formats.mapping import ColumnMapping
from archgraph.formats.options import ReadOptions
from archgraph.formats.registry import format_names

_COUNTED = (
    "place",
    "record",
    "person",
    "source",
    "image",
    "holding",
    "tagging",
    "inference",
    "decision",
)
# Warnings that work is lost or moved. No page has them, so even `--quiet` prints them.
_LOSSES = (
    *("uri-ends", "id-reused", "renumbered", "dataset-emptied", "review-renamed"),
    *("decision-ended", "decision-changed", "decision-stays", "decision-applies"),
    *("idle-decision", "description-lost"),
)
_CORRECTIONS_SHOWN = 10
_TEXT_OPTIONS = [field for field in fields(ReadOptions) if field.metadata]


def run_import(
    work: Callable[[], Mapping[str, Any]],
    as_json: bool,
    all_warnings: bool = False,
    quiet: bool = False,
) -> None:
    """Show an import's problems and what it loaded, also where it is refused."""

    def show(problems: Sequence[Mapping[str, Any]]) -> None:
        grave = [p for p in problems if p["severity"] == "error" or p["kind"] in _LOSSES]
        show_problems(grave if quiet else problems, all_warnings)

    try:
        report = work()
    except RefusedError as refusal:
        if not as_json:
            _show_reading(refusal.report)
        show(refusal.report["problems"])
        if as_json:
            show_json(refusal.report)
        raise
    if not as_json:
        _show_reading(report)
    show(report["problems"])
    if as_json:
        show_json(report)
        return
    counts = ", ".join(count_of(n, kind) for kind in _COUNTED if (n := report.get(f"{kind}s")))
    errors = sum(problem["severity"] == "error" for problem in report["problems"])
    left_out = f"; left out what the {count_of(errors, 'error')} named" if errors else ""
    outcome = "loaded" if report["changed"] else "checked; the store is unchanged"
    say(f"{report['dataset']}: {counts or 'nothing'} {outcome}{left_out}")
    _show_corrected(report.get("corrected", ()), all_warnings)
    show_links(report.get("links", ()))


def _show_corrected(corrected: Sequence[Mapping[str, Any]], every: bool) -> None:
    """The rows without an id that were taken for earlier ones, so that a wrong guess is seen."""
    if corrected:
        say(f"Kept the URI of {count_of(len(corrected), 'corrected row')}:")
    shown = corrected if every else corrected[:_CORRECTIONS_SHOWN]
    for each in shown:
        say(f"    {each['was']} is now {each['now']}")
    if rest := len(corrected) - len(shown):
        say(f"    and {rest:,} more; --all-warnings lists them")


def _show_reading(report: Mapping[str, Any]) -> None:
    """Says that a remembered mapping was used, and how a dry run understood the first rows."""
    if report.get("mapping_remembered"):
        warn("Using the mapping of the dataset's last import; --forget-mapping does without it")
    for row in report.get("preview", ()):
        say(f"{row['file']}:{row['line']}: {row['kind']}")
        for field, text in row["fields"].items():
            say(f"    {field}: {text}")


def _reading_options(command: Callable[..., None]) -> Callable[..., None]:
    for field in reversed(_TEXT_OPTIONS):
        flag = f"--{field.metadata['flag'] or field.name.replace('_', '-')}"
        command = click.option(flag, field.name, default="", help=field.metadata["help"])(command)
    return command


def _options_from(given: dict[str, Any]) -> ReadOptions:
    """Takes the options of reading out of a command's arguments."""
    saved = ColumnMapping.load(path) if (path := given.pop("mapping")) else ColumnMapping()
    keys = ("columns", "constants", "separator", "none", "ignore", "sheet", "path")
    mapping = saved.updated(ColumnMapping.of(**{key: given.pop(key) for key in keys}))
    texts = {field.name: given.pop(field.name) for field in _TEXT_OPTIONS}
    return ReadOptions(**texts, mapping=mapping)


@click.command("import")
@click.argument("paths", nargs=-1, required=True, type=click.Path(path_type=Path))
@click.option("--dataset", default="", help="The dataset's name; by default, the first path's.")
@click.option(
    "--format", "format_name", default="", help="The format; by default, from the content."
)
@click.option("--skip-invalid", is_flag=True, help="Load the rest, and list what is left out.")
@click.option("--dry-run", is_flag=True, help="Check everything and change nothing.")
@click.option("--link", is_flag=True, help="Also tie the records to the places that they name.")
@click.option("--base", default="", help="The address that a new store's URIs start with.")
@click.option("--title", default="", help="The dataset's title.")
@click.option("--publisher", default="", help="Who publishes the dataset.")
@click.option(
    "--licence", "--license", default="", help="The dataset's licence, best as its address."
)
@click.option(
    "--column",
    "columns",
    multiple=True,
    metavar="FIELD=HEADING",
    help="Read a column, or a feature's property, as one of our fields. May be repeated.",
)
@click.option(
    "--constant",
    "constants",
    multiple=True,
    metavar="FIELD=TEXT",
    help="Give a field the same text in every row. May be repeated.",
)
@click.option("--separator", default="", help="What separates the values in one cell, besides |.")
@click.option("--none", multiple=True, help="A value that means “nothing”. May be repeated.")
@click.option("--ignore", multiple=True, help="A column to leave out. May be repeated.")
@click.option("--sheet", default="", help="Read only this sheet of a workbook.")
@click.option("--path", default="", help="JSON: the keys, joined by dots, that lead to the list.")
@click.option("--forget-mapping", is_flag=True, help="Do not use the dataset's last mapping.")
@click.option(
    "--mapping", type=click.Path(path_type=Path), help="A TOML file that stands for these options."
)
@_reading_options
@click.option("--quiet", is_flag=True, help="Print only the warnings of lost work.")
@warnings_option
@json_option
def import_(
    paths: tuple[Path, ...],
    format_name: str,
    all_warnings: bool,
    quiet: bool,
    as_json: bool,
    **given: Any,
) -> None:
    """Load files and folders as one dataset, replacing it whole."""
    from archgraph.graph.importing import ImportRequest, import_paths
    from archgraph.model import Description

    options = _options_from(given)
    about = Description(**{name: given.pop(name) for name in ("title", "publisher", "licence")})
    request = ImportRequest(description=about, **given)
    store = current_store()
    run_import(
        lambda: import_paths(store, paths, request, format_name, options),
        as_json,
        all_warnings,
        quiet,
    )


@click.command()
@click.option("--dataset", default="katottg", show_default=True, help="The dataset's name.")
@click.option("--replace-atlas", is_flag=True, help="Load it over the settlements of the atlas.")
@warnings_option
@json_option
def ukraine(dataset: str, replace_atlas: bool, all_warnings: bool, as_json: bool) -> None:
    """Load every place of Ukraine from the installed official codifier."""
    from archgraph.formats.gazetteers.ukraine import ukraine_entries
    from archgraph.graph.importing import ImportRequest, import_entries

    store, request = current_store(), ImportRequest(dataset)
    stored = store.current().manifest.datasets if store.exists() else {}
    if dataset == "katottg" and "atlas-ukraine" in stored and not replace_atlas:
        raise RequestError(
            "the store has the atlas of Ukraine, whose settlements would lose their positions, "
            "former names and parents. `archgraph atlas ukraine` updates the atlas; "
            "--replace-atlas loads the bare codifier all the same"
        )
    run_import(lambda: import_entries(store, ukraine_entries(), request), as_json, all_warnings)


_WRITTEN = ", ".join(format_names("written"))


@click.command()
@click.option("--format", "format_name", required=True, help=f"One of: {_WRITTEN}.")
@click.option("--dataset", default="", help="Only this dataset.")
@click.option("--private", is_flag=True, help="Include what is never published, for a backup.")
@output_option
def export(format_name: str, dataset: str, private: bool, output: Path | None) -> None:
    """Write the store, or one dataset, to a file.

    A file name that ends in .gz is compressed. `tables` and `geoblock` are several files: they go
    into a folder, or into a zip where the name ends in .zip.
    """
    import gzip
    import io

    from archgraph.graph import exporting

    generation = current_store().current()
    suffix = output.suffix.lower() if output else ""
    if {suffix[1:], format_name.lower()} & {"xlsx", "xls", "ods"}:
        raise RequestError(
            "export writes tables as CSV, which spreadsheets open: give --format tables, places "
            "or records. `archgraph records -o FILE.xlsx` writes a workbook of records"
        )
    exporting.check_export(generation, format_name, dataset)
    if exporting.is_several_files(format_name):
        if output and suffix != ".zip" and str(output) != "-":
            _check_folder(output, format_name)
            for stale in exporting.export_to_folder(
                generation, format_name, output, dataset, private
            ):
                warn(f"warning: {stale} is not part of this export, but an import would read it")
            return
        if not output and sys.stdout.isatty():
            raise RequestError(f"{format_name} is several files: name a folder or a .zip with -o")
    elif suffix == ".zip":
        raise RequestError(f"{format_name} is one file: end its name in .gz to compress it")
    with opened_for_writing(output) as out:
        if suffix == ".gz":
            with (
                gzip.GzipFile("", "wb", 6, out, mtime=0) as packing,
                io.BufferedWriter(packing) as buffered,
            ):
                exporting.export(generation, format_name, buffered, dataset, private)
        else:
            exporting.export(generation, format_name, out, dataset, private)


def _check_folder(output: Path, format_name: str) -> None:
    named_as_file = output.suffix.lower() in (".csv", ".tsv", ".xlsx", ".gz")
    if not output.is_dir() and (output.exists() or named_as_file):
        raise RequestError(
            f"{format_name} is several files: name a folder or a .zip, not {output}. "
            "For one table, use a format such as places or records"
        )


COMMANDS = [import_, ukraine, export]
