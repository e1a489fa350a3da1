"""From the paths of one import to entries: finds each file's format, and calls its reader."""

import atexit
import re
import shutil
import tempfile
from collections.abc import Iterator, Sequence
from contextlib import ExitStack
from dataclasses import replace
from pathlib import Path

from archgraph.errors import RequestError
from archgraph.formats.options import ReadOptions
from archgraph.formats.reading.files import InputFile
from archgraph.formats.reading.problems import caught, guarded, passed_over, refusal
from archgraph.formats.reading.tables import Table
from archgraph.formats.reading.unpacking import opened_zip, unzip
from archgraph.formats.reading.xml import root_name
from archgraph.formats.registry import FORMATS, Format, format_called
from archgraph.formats.table_detection import TableSurvey
from archgraph.formats.table_files import holder_of_tables, mapped_table
from archgraph.model import Entry, Problem

__all__ = ["mapped_table", "read_paths"]

_IMAGES = frozenset((".jpg", ".jpeg", ".png", ".gif", ".tif", ".tiff", ".webp", ".bmp", ".jp2"))
_TABLES = frozenset((".csv", ".tsv", ".tab"))
# Extensions that one reader alone has, which is therefore asked first.
_TELLING = frozenset((".nq", ".nt", ".ttl", ".trig", ".rdf", ".mrc", ".mrk"))
# What systems and editors leave in a folder. Nobody put data in these.
_LITTER = re.compile(r"\.|~\$|__MACOSX$|thumbs\.db$|desktop\.ini$", re.IGNORECASE)
_PROSE = re.compile(r"(?:readme|licen[cs]e|copying|notice|changelog)(?![^\W_])|.*\.md$", re.I)
_BACKUP = re.compile(r".*(?:~|\.bak|\.tmp|\.lock)$", re.IGNORECASE)

_AS_GEOJSON = "save it as GeoJSON or GeoPackage, with QGIS or ogr2ogr"
_AS_MARC = "export the records as MARC 21 or UNIMARC"
_BY_START = (
    (rb"SQLite format 3\x00|.{4}Standard (?:Jet|ACE) DB", "it is a database: export it as CSV"),
    (rb"%PDF-", "it is a PDF document"),
    (rb"Rar!\x1a|7z\xbc\xaf|\xfd7zXZ|BZh\d1AY|.{257}ustar", "it is packed, but no zip: unpack it"),
    (rb"(?:### )?\d{5}.M2\.0", f"it is in MAB2: {_AS_MARC}"),
)
_BY_ROOT = {
    **dict.fromkeys(("gpx", "osm", "FeatureCollection"), f"it is a map: {_AS_GEOJSON}"),
    **dict.fromkeys(("mods", "modsCollection"), f"it is in MODS: {_AS_MARC}"),
    "eac-cpf": "it is in EAC-CPF: persons are read from tables and from MARC",
    "html": "it is a web page; if it was to be a download, that failed",
    "OAI-PMH": "it is an OAI-PMH response with neither EAD nor MARC: use `archgraph harvest`",
}
_WRAPPED_JSON = re.compile(r'(?:(?:```|//|/\*).*+\s++|(?:var|let|const) \w+ ?= ?)+[\[{\s]+"')


def read_paths(
    paths: Sequence[Path], options: ReadOptions, format_name: str = ""
) -> Iterator[Entry | Problem]:
    """Everything in these files, folders and zips, and every problem with them."""
    if options.date_order not in ("", "dmy", "mdy"):
        raise RequestError(f"--date-order is dmy or mdy, not “{options.date_order}”")
    if options.audience not in ("", "external", "internal"):
        raise RequestError(f"--audience is external or internal, not “{options.audience}”")
    with ExitStack() as scratch:
        survey = _Survey(options, format_called(format_name) if format_name else None, scratch)
        for path in paths:
            survey.add(path, str(path), named=True)
        survey.finish()
        yield from survey.problems
        if not survey.inputs and all(problem.severity != "error" for problem in survey.problems):
            where = str(paths[0]) if paths else None
            yield Problem("error", "nothing-to-read", "there is no file of data to import", where)
        # Where there are maps too, these options speak of the maps.
        only_tables = all(row.reads == "tables" for row, _ in survey.inputs.values())
        for_tables = (
            options if only_tables else replace(options, place_type="", level="", attested="")
        )
        for row, inputs in survey.inputs.values():
            told = for_tables if row.reads == "tables" else options
            first = inputs[0].file if isinstance(inputs[0], Table) else inputs[0].name
            items = guarded(first if len(inputs) == 1 else None, row.module().read(inputs, told))
            yield from survey.tables.with_proposals(row, items) if row.reads == "tables" else items
            for each in inputs:
                if isinstance(each, Table):
                    yield from survey.tables.problems_of(each)
        yield from (problem for file in survey.files for problem in file.problems)


class _Survey:
    """Sorts files and sheets by the module that reads them."""

    def __init__(self, options: ReadOptions, asked: Format | None, scratch: ExitStack) -> None:
        self.inputs: dict[str, tuple[Format, list[InputFile | Table]]] = {}
        self.files: list[InputFile] = []
        self.problems: list[Problem] = []
        self._options = options
        self._asked = asked
        self._scratch = scratch
        self._seen: set[Path] = set()
        self.tables = TableSurvey(options, asked, self._take, self.problems)

    def finish(self) -> None:
        """Call it last. No table is read through a mapping that names a wrong heading."""
        others = [item for _, items in self.inputs.values() for item in items]
        files = [item for item in others if isinstance(item, InputFile)]
        if not self.tables.check_mapping(files):
            self.inputs = {k: pair for k, pair in self.inputs.items() if pair[0].reads == "files"}

    def add(self, path: Path, name: str, named: bool, zipped: bool = False) -> None:
        """`named` is whether the person gave this very path, and so expects it to be read."""
        if (real := path.resolve()) in self._seen:
            return
        with caught(name) as failure:
            if path.is_dir():
                self._seen.add(real)
                self._add_folder(path, name, zipped)
            elif named or self._may_be_data(path, name):
                self._seen.add(real)
                if path.exists() and not path.is_file():
                    path = self._copy_of_pipe(path)
                self._add_file(InputFile(path, name), named, zipped)
        self.problems += failure

    def _add_folder(self, folder: Path, name: str, zipped: bool) -> None:
        for path in sorted(folder.iterdir()):
            if not _LITTER.match(path.name):
                self.add(path, f"{name}/{path.name}", False, zipped)

    def _may_be_data(self, path: Path, name: str) -> bool:
        if path.suffix.lower() in _IMAGES:
            return False
        if _BACKUP.match(path.name) or not path.is_file():
            self._pass_over(name, "it is a backup, or no ordinary file")
        elif _PROSE.match(path.name) and path.suffix.lower() in ("", ".md", ".txt", ".rst"):
            self._pass_over(name, "it describes the data")
        else:
            return True
        return False

    def _pass_over(self, name: str, reason: str) -> None:
        self.problems.append(passed_over(name, reason))

    def _copy_of_pipe(self, path: Path) -> Path:
        """Files are read more than once, which a pipe does not allow."""
        copy = Path(self._scratch.enter_context(tempfile.TemporaryDirectory())) / path.name
        with path.open("rb") as pipe, copy.open("wb") as out:
            shutil.copyfileobj(pipe, out)
        return copy

    def _add_file(self, file: InputFile, named: bool, zipped: bool) -> None:
        self.files.append(file)
        if holder := holder_of_tables(file):
            self.tables.add_sheets(file, holder, named)
        elif file.start.startswith(b"PK\x03\x04"):
            with opened_zip(file.path) as archive:
                members = archive.namelist()
            if zipped or "[Content_Types].xml" in members or file.suffix == ".odt":
                self._refuse(file.name, "it is a document, or a zip inside a zip", named)
            else:
                self._add_zip(file, any(Path(m).suffix.lower() in _IMAGES for m in members))
        elif file.suffix in (".doc", ".docx") and not file.head.lstrip().startswith("<"):
            reason = "it is an old, damaged or locked Word document: save it anew as .docx"
            self._refuse(file.name, reason, named)
        elif not file.head.strip() and len(file.start) < 4096:
            self._refuse(file.name, "the file is empty", named or file.suffix in _TABLES)
        else:
            self._add_text(file, named)

    def _add_zip(self, file: InputFile, with_images: bool) -> None:
        folder = Path(tempfile.mkdtemp(prefix="archgraph-"))
        # Images are attachments, which are opened after reading has ended.
        later = atexit.register if with_images else self._scratch.callback
        later(shutil.rmtree, folder, ignore_errors=True)
        unzip(file.path, folder)
        self._add_folder(folder, file.name, zipped=True)

    def _add_text(self, file: InputFile, named: bool) -> None:
        """Offer a file to the formats of whole files and to those of tables, or refuse it."""
        if self._asked and self._asked.reads == "files":
            self._take(self._asked, file)
            return
        # The likelier sort is tried first, so that the other's modules need not be imported.
        tabular = bool(self._asked) or file.suffix in _TABLES
        if not tabular and self._take_file(file):
            return
        serious = named or file.suffix in _TABLES
        readings = self.tables.readings_of_text(file, named, file.suffix in _TABLES)
        if self.tables.take(readings) or self.tables.force(readings):
            return
        if not (tabular and not self._asked and self._take_file(file)):
            is_list = any(not t.last_header_line and t.own_headings[1:] for t in readings)
            if not is_list and (advice := foreign_format(file)):
                self._refuse(file.name, advice, serious)
                return
            if readings and serious:
                # A fault of encoding is the likelier cause, and hides the header.
                file.encoding(self._options)
            # A table that cannot be told is a mistake even in a folder: its rows would be lost.
            self.tables.refuse(file.name, readings, serious)

    def _formats(self, reads: str) -> list[Format]:
        rows = (self._asked,) if self._asked else FORMATS.values()
        return [row for row in rows if row.reads == reads]

    def _take(self, row: Format, item: InputFile | Table) -> None:
        self.inputs.setdefault(row.module_name, (row, []))[1].append(item)

    def _take_file(self, file: InputFile) -> bool:
        telling = file.suffix[1:] if file.suffix in _TELLING else None
        for row in sorted(self._formats("files"), key=lambda row: row.extension != telling):
            if row.file_reader().recognises(file):
                self._take(row, file)
                return True
        return False

    def _refuse(self, name: str, reason: str, serious: bool) -> None:
        self.problems.append(refusal(name, reason) if serious else passed_over(name, reason))


def foreign_format(file: InputFile) -> str:
    """What a file that we do not read is, and what to do about it; "" if that cannot be told."""
    for start, advice in _BY_START:
        if re.match(start, file.start, re.DOTALL):
            return advice
    if root := root_name(file):
        known = "EAD, MARCXML, Zthes or RDF"
        return _BY_ROOT.get(root, f"it is XML with the root <{root}>, and not {known}")
    head = file.head.lstrip()
    if _WRAPPED_JSON.match(head):
        return "it is JSON inside other text: delete what stands before and after the brackets"
    if not re.match(r'[\[\s]*\{\s*"', head):
        return ""
    return (
        "it is JSON, but not GeoJSON, Linked Places or JSON-LD; a list of objects is read as a "
        "table if the file is named, or --path leads to it"
    )
