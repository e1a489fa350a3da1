"""Writing a store, or one dataset of it, in any format that can be written."""

import io
import zipfile
from pathlib import Path
from typing import BinaryIO

from archgraph.formats.registry import format_called
from archgraph.publishing.datasets import StoredContents
from archgraph.publishing.exports import TABLES, stored_quads, write_tables
from archgraph.rdf.serialising import write_quads
from archgraph.store.generation import Generation

_ALL_TABLES = ("tables", "csv")


def check_export(generation: Generation, format_name: str, dataset: str) -> None:
    """Fail before a file is opened for the export."""
    if dataset:
        generation.require(dataset)
    if format_name.lower() not in _ALL_TABLES:
        format_called(format_name, "written")


def is_several_files(format_name: str) -> bool:
    """Whether the export is a zip, which may also be unpacked into a folder."""
    if format_name.lower() in _ALL_TABLES:
        return True
    return format_called(format_name, "written").extension == "zip"


def export(
    generation: Generation,
    format_name: str,
    out: BinaryIO,
    dataset: str = "",
    private: bool = False,
) -> None:
    check_export(generation, format_name, dataset)
    contents = StoredContents(generation, dataset, private)
    if format_name.lower() in _ALL_TABLES:
        write_tables(generation, contents, out)
    elif (row := format_called(format_name, "written")).module_name == "rdf":
        write_quads(stored_quads(generation, contents.names, private), out, row.name)
    else:
        row.writer().write(contents, out, row.name)


def export_to_folder(
    generation: Generation, format_name: str, folder: Path, dataset: str = "", private: bool = False
) -> list[Path]:
    """Write a format of several files. Gives the tables that an earlier export left there."""
    packed = io.BytesIO()
    export(generation, format_name, packed, dataset, private)
    with zipfile.ZipFile(packed) as archive:
        folder.mkdir(parents=True, exist_ok=True)
        archive.extractall(folder)
        left = (f"{name}.csv" for name in TABLES if f"{name}.csv" not in archive.namelist())
        return [folder / name for name in left if (folder / name).exists()]
