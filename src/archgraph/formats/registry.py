"""One row for each file format, and what the row's module must offer. A test holds each to that.

Modules are imported only when a row is used.
"""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from importlib import import_module
from types import ModuleType
from typing import TYPE_CHECKING, BinaryIO, Literal, Protocol, cast

from archgraph.errors import RequestError

if TYPE_CHECKING:
    from archgraph.formats.options import ReadOptions
    from archgraph.formats.reading.files import InputFile
    from archgraph.formats.reading.tables import Table
    from archgraph.formats.writing.contents import Contents
    from archgraph.model import Entry, Problem


class FileReader(Protocol):
    """A module that reads whole files."""

    def recognises(self, file: "InputFile", /) -> bool:
        """Whether the file is in this format. It is asked of every file, so look at `head`."""

    def read(
        self, files: "Sequence[InputFile]", options: "ReadOptions", /
    ) -> "Iterator[Entry | Problem]":
        """All the files of this format in one import. A fault is a `Problem`, not an exception."""


class TableReader(Protocol):
    """A module that reads tables, whether they came from CSV, a workbook or a document."""

    def recognises(self, table: "Table", /) -> bool:
        """Whether the table is of this kind, by its headings."""

    def read(
        self, tables: "Sequence[Table]", options: "ReadOptions", /
    ) -> "Iterator[Entry | Problem]":
        """All the tables of this kind in one import."""


class Writer(Protocol):
    """A module that writes."""

    def write(self, contents: "Contents", out: BinaryIO, name: str, /) -> None:
        """Write as the format `name`, since one module may have several rows.

        It ends by calling `warn_of_losses` on its `WrittenFields`.
        """


@dataclass(frozen=True)
class Format:
    """A format that archgraph reads, writes, or both."""

    name: str
    title: str
    module_name: str
    reads: Literal["", "tables", "files"] = ""
    # Both are set if it is written.
    media_type: str = ""
    extension: str = ""

    def module(self) -> ModuleType:
        return import_module(f"archgraph.formats.{self.module_name}")

    def file_reader(self) -> FileReader:
        return cast(FileReader, self.module())

    def table_reader(self) -> TableReader:
        return cast(TableReader, self.module())

    def writer(self) -> Writer:
        return cast(Writer, self.module())


_CSV = ("text/csv", "csv")
_MARC = ("application/marc", "mrc")
_MARCXML = ("application/marcxml+xml", "xml")
_MARCMAKER = ("text/plain", "mrk")

# Detection tries the rows in this order, so the more particular stand first.
_ROWS = (
    Format("ead", "EAD finding aid", "finding_aids.ead", "files", "application/xml", "xml"),
    Format("marc21", "MARC 21, ISO 2709", "library.marc", "files", *_MARC),
    Format("marcxml", "MARC 21, MARCXML", "library.marc", "files", *_MARCXML),
    Format("marcmaker", "MARC 21, MARCMaker text", "library.marc", "files", *_MARCMAKER),
    Format("unimarc", "UNIMARC and RUSMARC, ISO 2709", "library.marc", "files", *_MARC),
    Format("unimarc-xml", "UNIMARC and RUSMARC, MARCXML", "library.marc", "files", *_MARCXML),
    Format("unimarc-marcmaker", "UNIMARC and RUSMARC, text", "library.marc", "files", *_MARCMAKER),
    Format(
        "unimarc-sources", "Sources as UNIMARC bibliographic records", "library.marc", "", *_MARC
    ),
    Format("zthes", "Zthes XML", "library.zthes", "files", "application/xml", "xml"),
    Format("rgeothes", "RGeoThes XML", "library.zthes", "files", "application/xml", "xml"),
    Format("wikidata", "Wikidata JSON", "gazetteers.wikidata", "files"),
    Format("geonames", "GeoNames", "gazetteers.geonames", "files"),
    Format(
        "lpf",
        "Linked Places JSON",
        "gazetteers.linked_places",
        "files",
        "application/geo+json",
        "json",
    ),
    Format("geojson", "GeoJSON", "maps", "files", "application/geo+json", "geojson"),
    Format("gpkg", "GeoPackage", "maps", "files", "application/geopackage+sqlite3", "gpkg"),
    Format("shapefile", "Shapefile", "maps", "files"),
    Format("kml", "KML and KMZ", "maps", "files"),
    Format("topojson", "TopoJSON", "maps", "files"),
    Format("nquads", "N-Quads", "rdf", "files", "application/n-quads", "nq"),
    Format("trig", "TriG", "rdf", "files", "application/trig", "trig"),
    Format("turtle", "Turtle", "rdf", "files", "text/turtle", "ttl"),
    Format("ntriples", "N-Triples", "rdf", "files", "application/n-triples", "nt"),
    Format("rdfxml", "RDF/XML", "rdf", "files", "application/rdf+xml", "rdf"),
    Format("jsonld", "JSON-LD", "rdf", "files", "application/ld+json", "jsonld"),
    Format("katottg", "Ukraine's KATOTTG codifier", "gazetteers.katottg", "tables"),
    Format(
        "geoblock",
        "Six-table geographical block",
        "gazetteers.geoblock",
        "tables",
        "application/zip",
        "zip",
    ),
    Format("atom", "AtoM's ISAD(G) CSV", "finding_aids.atom", "tables"),
    Format("lp-tsv", "LP-TSV", "gazetteers.lp_tsv", "tables", "text/tab-separated-values", "tsv"),
    Format("decisions", "Decisions on doubtful wordings", "tables.decisions", "tables"),
    Format("tags", "Reviewed tags", "tables.tags", "tables", *_CSV),
    Format("holdings", "Containers, accessions and dossiers", "tables.holdings", "tables", *_CSV),
    Format("images", "Image table", "tables.images", "tables", *_CSV),
    Format("sources", "Table of sources and acts", "tables.sources", "tables", *_CSV),
    Format("persons", "Person table", "tables.persons", "tables", *_CSV),
    Format("records", "Record table", "tables.records", "tables", *_CSV),
    Format("places", "Place table", "tables.places", "tables", *_CSV),
)

FORMATS = {row.name: row for row in _ROWS}

_OTHER_NAMES = {
    "n-quads": "nquads",
    "nq": "nquads",
    "ttl": "turtle",
    "n-triples": "ntriples",
    "nt": "ntriples",
    "json-ld": "jsonld",
    "marc": "marc21",
    "mrc": "marc21",
    "mrk": "marcmaker",
    "rusmarc": "unimarc",
    "linked-places": "lpf",
    "lptsv": "lp-tsv",
    "skos": "turtle",
    "rdf": "rdfxml",
    "rdf-xml": "rdfxml",
    "rdf/xml": "rdfxml",
    "ead2002": "ead",
    "marc-xml": "marcxml",
    "iso2709": "marc21",
    "geopackage": "gpkg",
    "shp": "shapefile",
    "kmz": "kml",
}

# Names of what holds a table. Which table it is, its header tells.
ANY_TABLE = ("tables", "csv", "tsv", "xlsx", "xls", "ods")


def format_names(use: Literal["read", "written"]) -> list[str]:
    """What `import` or `export` takes, where `tables` stands for all of our tables."""
    fit = (row.name for row in _ROWS if (row.reads if use == "read" else row.media_type))
    return ["tables", *fit]


def format_called(name: str, use: Literal["read", "written"] = "read") -> Format:
    """The row for a format's name, or for another that people call it by."""
    row, names = FORMATS.get(_OTHER_NAMES.get(name.lower(), name.lower())), format_names(use)
    if row is None or row.name not in names:
        raise RequestError(f"no format “{name}” can be {use}; these can: {', '.join(names)}")
    return row
