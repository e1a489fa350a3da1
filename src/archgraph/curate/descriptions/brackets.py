"""What the brackets after a name hold: its other names, its units, or other places."""

from collections.abc import Sequence

from msgspec.structs import replace

from archgraph.curate.descriptions.lexicon import adjective_in, is_cyrillic
from archgraph.curate.descriptions.name_ends import end_of_name
from archgraph.curate.descriptions.named import Named, Phrase
from archgraph.curate.descriptions.passage import Passage
from archgraph.curate.descriptions.unit_phrases import units_at
from archgraph.names.place_types import find_type


def with_aside(phrase: Phrase, inside: Passage, aside: Sequence[Phrase], end: int) -> Phrase:
    """`aside` are the phrases of the passage `inside` the brackets, which close at `end`."""
    named = phrase.names[0]
    villages = [each for each in aside if each.names[0].cue == "announced" and not each.is_unit]
    lists_villages = len(villages) > 1 and not any(t.has("now", "also") for t in inside.tokens)
    has_no_other_names = phrase.is_unit or lists_villages or (named.is_derived and bool(villages))
    renamed = None if has_no_other_names else _with_other_names(named, inside)
    if renamed is None:
        return phrase._replace(aside=(*phrase.aside, *aside))
    # One village with its type word may also be a neighbour, which is then mentioned.
    others = [] if renamed.present_names else [_as_listed(each) for each in villages]
    return phrase._replace(names=[renamed], end=end, aside=(*phrase.aside, *others))


def _as_listed(phrase: Phrase) -> Phrase:
    return phrase._replace(names=[replace(phrase.names[0], cue="listed")])


def _is_a_town(word: str) -> bool:
    return (kind := find_type(word)) is not None and kind.id in ("town", "market-town")


def _with_other_names(named: Named, inside: Passage) -> Named | None:
    others, present = _other_names_in(inside)
    # In "передмістя Заріччя (м. Вінниця)" the town is where the suburb lies.
    word = inside[0].meaning.settlement
    if word and _is_a_town(word.word) and not _is_a_town(named.word):
        return None
    if not (others or present):
        return None
    # In Latin letters, brackets as a rule hold a river or a county: "Winsen (Aller)".
    if not (is_cyrillic(named.text) or present or inside[0].has("also")):
        return replace(named, qualifiers=(*named.qualifiers, *others))
    # "Лука (Житомирська)" is the Лука near Житомир.
    if named.cue != "announced" and len(inside.tokens) == 1 and adjective_in(inside[0].text):
        return replace(named, near=(*named.near, *others))
    return replace(
        named,
        other_names=(*named.other_names, *others),
        present_names=(*named.present_names, *present),
    )


def _other_names_in(inside: Passage) -> tuple[list[str], list[str]]:
    """Of the passage in brackets after a name: its other names, and today's.

    Reads "Велика Круча", "Вербка або Вербка Чечельницька, нині Вербка" and "нині с. Кремінне
    Вінницької обл.". It stops at the first word that is no name, as in "нині не існує".
    """
    others: list[str] = []
    present: list[str] = []
    into, position = others, 0
    while position < len(inside.tokens) and not units_at(inside, position):
        token, end = inside[position], position + 1
        if token.has("now"):
            into = present
        elif token.text == "," and present:
            break
        elif not (token.has("also") or token.text in ",;.–—-" or _announces(inside, position)):
            end = end_of_name(inside, position, announced=True)
            if end == position or (token.is_acronym and not inside.caseless):
                break
            into.append(inside.spelled(inside.tokens[position:end]))
        position = end
    return others, present


def _announces(text: Passage, position: int) -> bool:
    word = text[position].meaning.settlement
    return bool(word and text[position + 1].is_word and (word.abbreviated or not text.caseless))
