"""A geographic authority record as a place."""

import re
from collections import defaultdict
from collections.abc import Sequence

from msgspec.structs import replace

from archgraph.errors import InvalidValueError
from archgraph.formats.library.marc import dated_names
from archgraph.formats.library.marc.authority import AuthorityReading, Draft, note_tags, note_texts
from archgraph.formats.library.marc.details import from_detail, labelled
from archgraph.formats.library.marc.headings import Heading, parse_heading
from archgraph.formats.library.marc.identifiers import OWN_CODE
from archgraph.formats.library.marc.positions import position_field, position_in, position_in_words
from archgraph.formats.library.marc.qualifiers import subdividing_unit
from archgraph.formats.library.marc.records import MARC21, Family, Field
from archgraph.formats.library.marc.retention import (
    HEADING_AS_WRITTEN,
    TRACING_AS_WRITTEN,
    in_order,
)
from archgraph.formats.library.marc.tracings import (
    LINK_ROLES,
    existence,
    heading_text,
    link_role,
    name_kind,
    type_words,
    validity,
)
from archgraph.formats.tables.dating import Dating
from archgraph.model import Appellation, Classification, Location, Note, Place, Retained
from archgraph.names.place_types import find_type
from archgraph.resources import any_of, data_table

_WORDS = data_table(__file__, "words")
_POSITION_IN_WORDS = re.compile(
    rf"(?:{any_of(_WORDS['position_label'])}:? )?(\d{{1,3}} ?{any_of(_WORDS['degrees'])}.{{5,80}})",
    re.IGNORECASE,
)


def is_place_heading(heading: Field, family: Family) -> bool:
    """With a subdivision it is a subject. RUSMARC gives a name's period in $z, in brackets."""
    if labelled(heading.ours(), "generated"):
        return True
    if family is not MARC21 and heading.first("z") and not heading.first("z").startswith("("):
        return False
    return not heading.every(family.subdivisions) and not parse_heading(heading.first("a")).grouping


def implied_level(types: Sequence[Classification]) -> int | None:
    """The usual level of the place's types, if they agree on one."""
    levels = {found.level if (found := find_type(each.word)) else None for each in types}
    return levels.pop() if len(levels) == 1 else None


def read_place(
    id_: str, fields: Sequence[Field], heading: Field, family: Family, lang: str
) -> Draft:
    return _PlaceReading(heading, family, lang).read(id_, fields)


class _PlaceReading(AuthorityReading):
    """Goes through the fields of one record, and gathers the statements of its place."""

    def __init__(self, heading: Field, family: Family, lang: str) -> None:
        super().__init__(family, lang)
        self._field = heading
        self._written = heading_text(heading, family)
        self._heading = parse_heading(self._written)
        # We made the heading of a place that had none, so it says nothing of its own.
        self._generated = bool(labelled(heading.ours(), "generated"))
        self._periods: dict[str, list[Dating]] = defaultdict(list)
        self._types: list[Classification] = []
        self._type_words: list[str] = []
        self._locations: list[Location] = []

    def read(self, id_: str, fields: Sequence[Field]) -> Draft:
        family, heading = self.family, self._heading
        if not heading.name:
            raise InvalidValueError(f"its heading, field {self._field.tag}, has no name")
        tracings = [each for each in fields if self._is_tracing(each)]
        # The GND gives each position twice, and the decimal form is the finer.
        decimal = any(f.tag == family.position and "A:dgx" in f.every("9") for f in fields)
        texts = [heading_text(each, family) for each in tracings]
        known = {heading.name, *texts, *(parse_heading(text).name for text in texts)}
        if heading.qualifier and not self._generated:
            self.notes.append(Note(heading.qualifier, "qualifier"))
        self._read_heading()
        notes = note_tags(family)
        for each in fields:
            if each is self._field or each.tag == "001":
                continue
            if each.tag == family.place[1] or each in tracings:
                self._read_tracing(each)
            elif each.tag == family.place[2] and each.first("a"):
                self._read_link(each)
            elif each.tag == family.source:
                self.read_source(each, known)
            elif each.tag == family.place_type and (details := labelled(each.ours(), "type")):
                word = each.first("b" if family is MARC21 else "a")
                self._types += [from_detail(Classification, d, word=word) for d in details]
            elif each.tag in notes:
                self._read_notes(each, known)
            elif each.tag == family.position and decimal and "A:agx" in each.every("9"):
                self.keep(each)
            elif each.tag == family.position:
                self._read_position(each)
            else:
                self.read_other(each)
                if family is MARC21:
                    self._type_words += type_words(each)
                    if dated := existence(each):
                        self._periods[heading.name].append(dated)
        draft = self._draft(id_, list(zip(tracings, texts, strict=True)))
        if family is MARC21 and not self._generated:
            draft.qualifier, draft.subdivides = heading.qualifier, subdividing_unit(fields)
        return draft

    def _is_tracing(self, each: Field) -> bool:
        """A see-from heading, the heading of another file, or one in another script."""
        tags = self.family.place
        if each is self._field or each.tag not in (tags[0], tags[1], tags[3], "880"):
            return False
        named = each.first("6")[:3] if each.tag == "880" else each.tag
        plain = bool(each.first("a")) and not each.every(self.family.subdivisions)
        return plain and named in tags and named != tags[2]

    def _read_heading(self) -> None:
        dated = self._read_period(self._field, self._heading.name)
        if not self._field.has_only("az" if dated else "a"):
            self.keep(self._field)

    def _read_period(self, each: Field, name: str) -> bool:
        """Take the period in a RUSMARC $z for this name. Says whether there was one."""
        text = "" if self.family is MARC21 else each.first("z")
        if dated := text and dated_names.period_in(text.strip("() ")):
            self._periods[name].append(dated)
        elif text:
            self.warnings.append(("bad-date", f"the period “{text}” cannot be read"))
        return bool(dated)

    def _read_tracing(self, each: Field) -> None:
        family = self.family
        self.read_identifiers(each)
        if each.tag == family.place[1] and each.first("z"):
            self._read_period(each, parse_heading(each.first("a")).name)
        elif (dated := validity(each)) and name_kind(each, family) == "former":
            self._periods[parse_heading(heading_text(each, family)).name].append(dated)
        code = each.first(family.control)
        plain = each.has_only("a" + family.control) and code in ("", *dated_names.TRACING_KINDS)
        if each.tag != family.place[1] or not plain or not each.first("a"):
            self.keep(each)

    def _read_link(self, each: Field) -> None:
        family = self.family
        if labelled(each.ours(), "derived"):
            return
        code, role = each.first(family.control), link_role(each, family)
        text, divisions = heading_text(each, family), each.every(family.subdivisions)
        if not divisions or (role == "broader" and len(divisions) == 1 and each.first("x")):
            self.link(role, ". ".join((text, *divisions)), each)
        ours = family is not MARC21 or all(n.startswith(OWN_CODE) for n in each.every("0"))
        plain = each.has_only(f"a{family.control}{family.link}") and code in ("", *LINK_ROLES)
        if not (plain and ours):
            self.keep(each)

    def _read_notes(self, each: Field, names: set[str]) -> None:
        family = self.family
        texts = note_texts(each, family)
        whole = not each.has_only(family.note_code if each.tag == family.note else "a")
        if whole or not any(texts):
            self.keep(each)
        for text in texts:
            if labelled(each.ours(), "note"):
                self.read_note(each, text)
            elif each.tag != family.note and (listed := dated_names.periods_in(text, names)):
                for name, dated in listed:
                    self._periods[name].append(dated)
            elif each.tag == family.note and self._read_coded_note(text):
                if not whole:
                    self.keep(each._replace(subfields=((family.note_code, text),)))
            else:
                self.read_note(each, text)

    def _read_coded_note(self, text: str) -> bool:
        """The thesaurus gives the type and the position as notes."""
        if is_type_note(text, self._heading):
            self._type_words.append(text)
            return True
        if found := _POSITION_IN_WORDS.fullmatch(text):
            try:
                self._locations.append(Location(position_in_words(found[1])))
            except InvalidValueError as error:
                self.warnings.append(("bad-position", f"{error}; it is kept as a note"))
            else:
                return True
        return False

    def _read_position(self, each: Field) -> None:
        try:
            wkt = position_in(each, self.family)
        except InvalidValueError as error:
            self.warnings.append(("bad-position", f"{error}; field {each.tag} is only kept"))
            wkt = ""
        details = labelled(each.ours(), "location")
        self._locations += [from_detail(Location, pairs, wkt=wkt) for pairs in details]
        if wkt and not details:
            self._locations.append(Location(wkt))
        if not each.has_only("defgqrst") or not (
            details or (wkt and each == position_field(wkt, self.family))
        ):
            self.keep(each)

    def _names(self, tracings: list[tuple[Field, str, str]]) -> list[Appellation]:
        """The names of the heading and the tracings, with the dates that other fields give them.

        Each tracing is its field, its text and the bare name in it. A $9 overrides the codes.
        """
        stated: list[Appellation] = []
        plain: dict[str, Appellation] = {}
        for each, _, name in ((self._field, "", self._heading.name), *tracings):
            if details := labelled(each.ours(), "name"):
                stated += [from_detail(Appellation, pairs, text=name) for pairs in details]
                continue
            kind = "official" if each is self._field else name_kind(each, self.family)
            if name not in plain or (kind == "former" and plain[name].name_kind == "variant"):
                plain[name] = Appellation(name, self.language_of(each), kind)
        for name in (*self._periods, *(each.name for each in self.attestations)):
            plain.setdefault(name, Appellation(name, self.lang, "variant"))
        names = list(stated)
        for name, appellation in plain.items():
            attested = [each for each in self.attestations if each.name == name]
            if dates := [each.attested for each in stated if each.text == name]:
                added = [each for each in attested if each.dated.get("attested") not in dates]
                if added:
                    names += dated_names.implied_names(appellation, (), added)
            else:
                names += dated_names.implied_names(
                    appellation, self._periods.get(name, ()), attested
                )
        return names

    def _draft(self, id_: str, written: list[tuple[Field, str]]) -> Draft:
        """Put the place together from all that was gathered. `written` has each tracing's text."""
        heading = self._heading
        attested = {each.name for each in self.attestations}
        tracings = [(f, text, dated_names.name_in_tracing(text, attested)) for f, text in written]
        names = self._names(tracings)
        word = "" if self._generated else heading.type_word or next(iter(self._type_words), "")
        types = self._types or ([Classification(word)] if word else [])
        if not self._generated:
            usual = Heading(heading.name, types[0].word if types else "", heading.qualifier)
            if self._written != str(usual):
                self.kept.append(Retained(HEADING_AS_WRITTEN, self._written))
            self._keep_tracings(tracings)
        place = Place(id=id_, level=implied_level(types))
        for pairs in labelled(self._field.ours(), "place"):
            place = from_detail(Place, pairs, id=id_, level=place.level)
        place = replace(
            place,
            names=tuple(names),
            types=tuple(types),
            locations=tuple(self._locations),
            citations=tuple(self.citations),
            same_as=tuple(self.same_as),
            class_marks=tuple(self.class_marks),
            notes=tuple(self.notes),
            retained=in_order(self.kept),
        )
        draft = Draft(place, self.family, self.links, self.sources, self.warnings, heading.form)
        draft.short_form = heading.short_form if heading.type_word else ""
        self._add_forms(draft, names, tracings)
        return draft

    def _keep_tracings(self, tracings: list[tuple[Field, str, str]]) -> None:
        """Retain the text of each tracing that an export would not spell the same by itself."""
        by_name = defaultdict(set)
        for each, text, name in tracings:
            restated = any(pairs.startswith("text=") for pairs in labelled(each.ours(), "name"))
            if text != self._written and not restated:
                by_name[name].add(text)
        for name, texts in by_name.items():
            if name == self._heading.name or texts != {
                dated_names.usual_tracing(name, self._heading)
            }:
                self.kept += [Retained(TRACING_AS_WRITTEN, text) for text in texts]

    def _add_forms(
        self, draft: Draft, names: list[Appellation], tracings: list[tuple[Field, str, str]]
    ) -> None:
        """The forms by which a catalogue may still call the place."""
        heading = self._heading
        once_official = {each.text for each in names if each.name_kind in ("official", "former")}
        texts = [(text, name) for _, text, name in tracings]
        untraced = {each.text for each in names} - {heading.name, *(name for _, name in texts)}
        texts += [(dated_names.usual_tracing(name, heading), name) for name in untraced]
        for text, name in ((self._written, heading.name), *texts):
            parts = parse_heading(text)
            draft.former_forms.add(parts.form)
            if name in once_official and not parts.qualifier and heading.qualifier:
                draft.former_forms.add(parts._replace(qualifier=heading.qualifier).form)
            if name in once_official and parts.type_word:
                draft.bare_forms.add(Heading(parts.name).form)


def is_type_note(text: str, heading: Heading) -> bool:
    """Whether a note is nothing but the word for the place's type."""
    if heading.type_word:
        return text.casefold() == heading.type_word.casefold()
    return len(text) < 50 and find_type(text) is not None


def is_position_note(text: str) -> bool:
    return _POSITION_IN_WORDS.fullmatch(text) is not None
