"""What the codes and phrases of a place's tracings mean, in each library's practice."""

from archgraph.formats.library.marc.dated_names import TRACING_KINDS, period_in
from archgraph.formats.library.marc.records import MARC21, Family, Field, without_filing_marks
from archgraph.formats.tables.dating import Dating
from archgraph.model.place import NameKind
from archgraph.names.place_types import find_type
from archgraph.resources import data_table

# What the place of a see-also tracing is to this one, by MARC 21 $w and UNIMARC $5.
LINK_ROLES = {"g": "broader", "h": "narrower", "a": "predecessor", "b": "successor"}
# The same by the GND's codes in $4, and by RDA's phrases in $i.
_ROLE_WORDS = {
    "broader": ("adue", "obpa", "hierarchical superior", "part of"),
    "narrower": ("hierarchical subordinate", "part"),
    "predecessor": ("vorg", "predecessor", "component of merger", "predecessor of split"),
    "successor": ("nach", "successor", "product of merger", "product of split"),
}
_ROLE_BY_WORD = {word: role for role, words in _ROLE_WORDS.items() for word in words}
_GND_NAME_KINDS: dict[str, NameKind] = {"nafr": "former", "abku": "abbreviation"}
_SINGULARS: dict[str, str] = data_table(__file__, "words")["singulars"]


def heading_text(each: Field, family: Family) -> str:
    """The GND keeps the qualifier in $g."""
    text = without_filing_marks(each.first("a"))
    added = len(each.subfields) > 1 and ", ".join(each.every("g" if family is MARC21 else "bc"))
    return f"{text} ({added})" if added else text


def link_role(each: Field, family: Family) -> str:
    if role := LINK_ROLES.get(each.first(family.control)[:1]):
        return role
    words = (word.lower().rstrip(": ") for word in (*each.relators(), *each.every("i")))
    return next(filter(None, map(_ROLE_BY_WORD.get, words)), "related")


def name_kind(each: Field, family: Family) -> NameKind:
    if kind := TRACING_KINDS.get(each.first(family.control)[:1]):
        return kind
    return next(filter(None, map(_GND_NAME_KINDS.get, each.relators())), "variant")


def validity(each: Field) -> Dating | None:
    """When a tracing held, which the GND gives as `$9 Z:1772-1918`."""
    return next((period_in(text[2:]) for text in each.every("9") if text.startswith("Z:")), None)


def existence(each: Field) -> Dating | None:
    """When the place existed, by a MARC 21 field 046 or the GND's 548."""
    if each.tag == "046":
        start, end = each.first("q") or each.first("s"), each.first("r") or each.first("t")
        return period_in(f"{start} - {end}")
    return period_in(each.first("a")) if each.tag == "548" and "datb" in each.relators() else None


def type_words(each: Field) -> list[str]:
    """The known types among the classes in a MARC 21 field 368, or in a broader subject."""
    broader = each.tag == "550" and (each.first("w")[:1] == "g" or "obin" in each.relators())
    if each.tag == "368":
        words = each.every("ab")
    elif broader:
        words = each.every("a")
    else:
        words = []
    forms = ((w, _SINGULARS.get(w.lower(), w.lower().removesuffix("s"))) for w in words)
    return [word for both in forms if (word := next(filter(find_type, both), ""))]
