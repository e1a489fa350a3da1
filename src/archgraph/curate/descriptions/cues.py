"""What shows that a name with no type word is a place's, by the words before and after it."""

from typing import Literal

from archgraph.curate.descriptions.bodies import kind_of_body
from archgraph.curate.descriptions.lexicon import is_cyrillic, meaning_of
from archgraph.curate.descriptions.named import Cue
from archgraph.curate.descriptions.passage import Passage
from archgraph.curate.descriptions.persons import end_of_person
from archgraph.curate.descriptions.tokens import LOST_BREAK, Token
from archgraph.curate.descriptions.unit_phrases import units_at

# What the words so far make of a capitalised one that comes next.
Expected = Literal[
    "first",  # nothing but numbers, marks and acronyms has come yet
    "another",  # a place or a colon has just come, so a list may go on
    "parish",  # "parafia"
    "located",  # "у", "Map of"
    "person",  # "селянина", or a saint after "церква"
    "author",  # "letters of": a person, unless a body's noun follows
    "anything",
]
_BETWEEN_ITEMS = (",", ";", "-", "–", "—", "/", LOST_BREAK)


def expected_after(token: Token, expected: Expected) -> Expected:
    """What is expected after a token that is no name."""
    if token.is_plain:
        return "parish" if expected == "parish" and token.entry.is_adjective else "anything"
    if token.text == ":":
        return expected if expected in ("parish", "located", "person") else "another"
    if expected == "first" and (not token.is_word or token.is_acronym):
        return "first"
    if token.text in _BETWEEN_ITEMS or token.has("and"):
        # A parish's seat may follow a comma, and a second saint an "and".
        goes_on = ("another", "author", "person" if token.is_word else "parish")
        return expected if expected in goes_on else "anything"
    if token.has("of", "articles"):
        return "anything" if expected in ("first", "another") else expected
    if token.has("parishes") or (expected == "parish" and token.has("about_places", "kinds")):
        return "parish"
    # In "parish of St Mary, Easton" the parish's seat is still to come.
    if expected == "parish" and (token.capitalised or token.has("no_name", "sacred", "locatives")):
        return "parish"
    # A Western church is as often called by its village as by its saint.
    if token.has("persons", "sacred", "waters") or (
        token.has("churches") and is_cyrillic(token.text)
    ):
        return "person"
    if token.has("of_persons"):
        return "author"
    return "located" if token.has("locatives", "about_places", "near") else "anything"


def cue_of(text: Passage, start: int, end: int, expected: Expected) -> Cue | None:
    """None for an ordinary word, a saint, a feast, a person or a firm."""
    tokens = text.tokens[start:end]
    first = tokens[0]
    if text.caseless or first.is_acronym or text[end].has("churches", "areas"):
        return None
    if text[start - 1].has("sacred"):
        return None
    if first.has("peoples") or all(t.meaning.settlement or t.has("kinds") for t in tokens):
        return None
    if _is_a_dedication(text, start, end):
        # St Albans is a town, but only a gazetteer can tell it from a church.
        is_led = expected in ("located", "first") and not is_cyrillic(first.text)
        return "bare" if is_led else None
    is_ordinary = all(token.entry.is_ordinary for token in tokens)
    if expected == "person":
        return "located" if _is_a_persons_home(text, start, end) else None
    body, _ = kind_of_body(text, end, tokens[-1])
    if body and (text.rules.names_as_adjectives or body == "council"):
        if is_ordinary and (body == "body" or not text.is_loaded(start, end)):
            return None
        return body
    cue = _by_what_leads(text, start, end, expected)
    if cue is None or not is_ordinary:
        return cue
    return cue if _counts_although_ordinary(text, start, end, cue) else None


def _is_a_dedication(text: Passage, start: int, end: int) -> bool:
    """As "Paroisse Saint-Pierre" is, whereas "paroisse de Saint-Aubin" is a village."""
    first_part = meaning_of(text[start].text.lower().partition("-")[0], text.lang)
    if text[start - 1].has("parishes") and "sacred" in first_part.roles:
        return True
    return any(token.has("sacred") for token in text.tokens[start:end])


def _is_a_persons_home(text: Passage, start: int, end: int) -> bool:
    """As in "міщанина Ялтушкова Шустера Х.", where the person comes next."""
    entry = text[start].entry
    is_a_place = bool(entry.places and entry.grammar) and not entry.is_personal
    return is_a_place and bool(end_of_person(text.__getitem__, end))


def _by_what_leads(text: Passage, start: int, end: int, expected: Expected) -> Cue | None:
    if expected == "author":
        # After "Іванов П. І.," may come another person, or the village that he was from.
        entry = text[start].entry
        is_only_a_place = bool(entry.places and entry.grammar) and not entry.is_personal
        return "bare" if is_only_a_place or units_at(text, text.past_brackets(end)) else None
    if expected == "first":
        return "leading" if _stands_apart(text, end) or text[start].entry.places else "bare"
    if expected == "another":
        before = text[start - 1]
        # In "Easton, Kent" the second name may only say where the first is.
        may_qualify = before.text == "," and not text.rules.commas_make_lists
        return "bare" if may_qualify else "listed"
    if expected == "parish":
        is_led = text.lang != "en" or text[start - 1].has("of") or text[start - 1].text in ":,"
        return "announced" if is_led else "located"
    return "located" if expected == "located" else "bare"


def _stands_apart(text: Passage, end: int) -> bool:
    """Whether no sentence goes on from the name: "Бабушки – народження", "Ромашки РС 1816"."""
    after = text[end]
    if not after.is_word or after.is_acronym or after.text.endswith(".") or after.has("near"):
        return True
    is_a_list = after.has("and") and (text[end + 1].capitalised or text[end + 1].text.endswith("."))
    return is_a_list or (text.has_unit_words and units_at(text, end) is not None)


def _counts_although_ordinary(text: Passage, start: int, end: int, cue: Cue) -> bool:
    """Ромашки and Bar are ordinary words, and places too."""
    if cue == "announced":
        is_a_subject = text.rules.title_case and text[start].entry.is_only_ordinary
        return not is_a_subject or text.is_loaded(start, end)
    if text[end].has("loose_joiners") and text[end + 1].capitalised and cue == "located":
        return True
    if cue == "leading" and not _stands_apart(text, end):
        return False
    has_units = text.has_unit_words and units_at(text, text.past_brackets(end))
    if cue == "leading" and has_units and is_cyrillic(text[start].text):
        return True
    capitals_tell = not (text.rules.title_case or text.rules.nouns_have_capitals)
    may_be_a_place = any(token.entry.places for token in text.tokens[start:end])
    if capitals_tell and may_be_a_place:
        return cue == "leading" or not text.opens_a_sentence(start)
    if cue == "bare" and not text.rules.nouns_have_capitals:
        return end > start + 1 and text.is_loaded(start, end)
    return text.is_loaded(start, end)
