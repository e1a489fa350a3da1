"""Sources as UNIMARC bibliographic records, and such records of ours as sources again."""

from collections.abc import Sequence

from msgspec.structs import replace

from archgraph.formats.library.marc.composing import with_details
from archgraph.formats.library.marc.details import detail, from_detail, labelled
from archgraph.formats.library.marc.export_headings import Register
from archgraph.formats.library.marc.records import Field, MarcRecord, field, tidy
from archgraph.model import Source

# Each tag's indicators, and the model's field for each of its subfields.
_LAYOUT = {
    "200": ("1 ", {"a": "title", "e": "subtitle", "f": "responsibility"}),
    "205": ("  ", {"a": "edition"}),
    "210": ("  ", {"a": "published_in", "c": "publisher", "d": "year"}),
    "215": ("  ", {"a": "extent"}),
    "463": (" 1", {"0": "within", "v": "volume", "p": "pages"}),
    "700": (" 1", {"a": "author"}),
    "856": ("4 ", {"u": "url"}),
}
# Leader/06 and 07: the kind of material, and the bibliographic level.
_KINDS = {"work": "am", "part": "aa", "act": "am", "picture": "km", "archival": "bm"}


def source_fields(source: Source, register: Register) -> MarcRecord:
    whole = register.contents.find(Source, source.within) if source.within else None
    if whole and register.is_written(whole, source):
        source = replace(source, within=register.number(whole))
    shown = replace(source, title=source.title or source.url or source.id)
    year = source.year if len(source.year) == 4 and source.year.isdigit() else ""
    dated = f"d{year}    " if year else "u        "
    fields = [
        Field("001", data=tidy(register.number(source))),
        field("100", ("a", f"20000101{dated}u  u0undy50      ||")),
    ]
    for tag, (indicators, names) in _LAYOUT.items():
        subfields = [(code, getattr(shown, name)) for code, name in names.items()]
        if whole and tag == "463":
            subfields.append(("t", whole.title))
        if (each := field(tag, *subfields, indicators=indicators)).subfields:
            fields.append(each)
    fields += [field("300", ("a", note.text)) for note in source.notes]
    rest = detail("source", source, id=source.id, **_stated(fields))
    fields.append(with_details(field("801", ("b", "archgraph"), indicators=" 0"), [rest]))
    fields.sort(key=lambda each: each.tag)
    return MarcRecord(f"00000n{_KINDS[source.source_kind]}0 2200000   450 ", fields)


def read_source(id_: str, fields: Sequence[Field]) -> Source | None:
    """The source, if this is a record that `source_fields` made."""
    for each in fields:
        if each.tag == "801":
            for pairs in labelled(each.ours(), "source"):
                return from_detail(Source, pairs, id=id_, **_stated(fields))
    return None


def _stated(fields: Sequence[Field]) -> dict[str, str]:
    return {
        name: each.first(code)
        for each in fields
        if each.tag in _LAYOUT
        for code, name in _LAYOUT[each.tag][1].items()
    }
