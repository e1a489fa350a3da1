"""Works out which settlements of a text lie in which of its units.

Units may follow their settlements, as in "села А, Б Турійської вол.", or lead them, as in
"Турійської вол. села А, Б". One text may do both.
"""

from collections.abc import Sequence
from dataclasses import dataclass, field

from msgspec.structs import replace

from archgraph.curate.descriptions.dictionaries import look_up
from archgraph.curate.descriptions.lexicon import language_rules, may_hold_its_like
from archgraph.curate.descriptions.named import Cited, Named, Phrase


@dataclass
class _Run:
    """Units that stand together and are of different levels, such as a volost and its uyezd."""

    phrases: list[Phrase]
    used: bool = False

    @property
    def levels(self) -> set[int | None]:
        return {phrase.names[0].level for phrase in self.phrases}


@dataclass(eq=False)
class _Settlement:
    phrase: Phrase
    runs: list[_Run] = field(default_factory=list)
    # Units that the sentence named earlier, which probably hold it too.
    earlier: _Run | None = None


def chains_in(text: str, phrases: Sequence[Phrase]) -> list[Cited]:
    """The settlements with their units, and the units that hold none, in the order of the text."""
    parts = _with_runs(phrases)
    _attach(parts)
    found: list[Cited] = []
    for number, part in enumerate(parts):
        if isinstance(part, _Settlement):
            found += _settlement(text, part, parts[number + 1 : number + 2])
        elif not part.used or part.phrases[0].of_a_body:
            words = text[part.phrases[0].start : part.phrases[-1].end]
            units = nested([phrase.names for phrase in part.phrases])
            found += [Cited(unit, words, of_a_body=part.phrases[0].of_a_body) for unit in units]
            found += [Cited(seat, words, in_passing=True) for seat in _seats_of(units)]
            found += _asides(text, part.phrases)
    return found


def _seats_of(units: Sequence[Named]) -> list[Named]:
    """A "gmina Pieniaki" has the very name of its seat, and is often no more than that village."""
    return [
        Named(unit.text, "located", "", unit.lang, 0, within=unit.within)
        for unit in units
        if unit.level == 1 and language_rules(unit.lang).units_lead and unit.text[0].isupper()
    ]


def nested(groups: Sequence[Sequence[Named]]) -> list[Named]:
    """The lowest of these units, each within those of the next level, and so on upward."""
    above: list[Named] = []
    for group in sorted(groups, key=lambda group: -(group[0].level or 0)):
        # Nobody can tell in which of two listed provinces a district lay.
        within = tuple(above) if len(above) == 1 else ()
        above = [replace(unit, within=within) for unit in group] + (above if len(above) > 1 else [])
    return above


def _with_runs(phrases: Sequence[Phrase]) -> list[_Run | _Settlement]:
    parts: list[_Run | _Settlement] = []
    for phrase in phrases:
        last = parts[-1] if parts else None
        if not phrase.is_unit:
            parts.append(_Settlement(phrase))
        elif isinstance(last, _Run) and (above := _going_on(last, phrase)):
            last.phrases.append(above)
        else:
            parts.append(_Run([phrase]))
    return parts


def _going_on(run: _Run, phrase: Phrase) -> Phrase | None:
    """The phrase as a further level of the run, if it is one."""
    unit = phrase.names[0]
    if phrase.gap not in ("none", "comma") or unit.level is None or None in run.levels:
        return None
    if phrase.of_a_body or phrase.is_separate:
        return None
    if unit.level not in run.levels:
        return phrase
    if may_hold_its_like(unit.word) and len(phrase.names) == 1 and unit.level + 1 not in run.levels:
        return phrase._replace(names=[replace(unit, level=unit.level + 1)])
    return None


def _attach(parts: Sequence[_Run | _Settlement]) -> None:
    """Give each run of units to the settlements before it, or else to those after it."""
    waiting: list[_Settlement] = []
    leading: _Run | None = None
    # Units before a colon hold all of the list that follows, whatever stands between its items.
    heading: _Run | None = None
    adjoins = False
    for number, part in enumerate(parts):
        first = part.phrase if isinstance(part, _Settlement) else part.phrases[0]
        if first.gap == "stop":
            waiting, leading = [], None
        if isinstance(part, _Settlement):
            adjoins = adjoins and first.gap != "words"
            if first.names[0].cue == "body":
                continue
            waiting.append(part)
            if leading and adjoins and not leading.phrases[0].of_a_body:
                part.runs.append(leading)
                leading.used |= _is_plainly_a_place(first)
            elif first.names[0].cue not in ("bare", "town hall"):
                part.earlier = leading
            if heading and not part.runs:
                part.runs.append(heading)
                heading.used = True
            continue
        # A deanery or a diocese holds no village in the way that a district does.
        if None in part.levels:
            continue
        if part.phrases[-1].heads_a_list and not waiting:
            heading = part
        if first.of_a_body or first.is_separate:
            waiting = []
        after = parts[number + 1] if number + 1 < len(parts) else None
        name_follows = isinstance(after, _Settlement) and after.phrase.gap == "none"
        takers = [
            each for each in waiting if all(run.levels.isdisjoint(part.levels) for run in each.runs)
        ]
        announced = [each for each in takers if each.phrase.names[0].surely_a_place]
        # Other capitals before a village, or far from the units, are likely a person's.
        if announced and first.gap != "words":
            takers = takers[takers.index(announced[0]) :]
        elif first.gap == "words":
            takers = [
                each for each in takers if each in announced or each.phrase.names[0].is_derived
            ]
        if takers and not (first.gap != "none" and name_follows):
            for settlement in takers:
                settlement.runs.append(part)
            part.used = any(_is_plainly_a_place(each.phrase) for each in takers)
            # In "с. А Турійської вол., с. Б Велицької вол. Ковельського пов." only the last
            # volost is said to be in the uyezd.
            waiting = []
        else:
            waiting, leading, adjoins = [], part, True


def _is_plainly_a_place(phrase: Phrase) -> bool:
    """If not, the units beside it are named for their own sake too."""
    named = phrase.names[0]
    return named.cue not in ("bare", "located") or not language_rules(named.lang).title_case


def _settlement(
    text: str, part: _Settlement, following: Sequence[_Run | _Settlement]
) -> list[Cited]:
    phrase, (named,) = part.phrase, part.phrase.names
    units = [each for run in part.runs for each in run.phrases]
    within = nested([each.names for each in units])
    # Units in brackets are those of other years: "Брацлавського пов. (Сквирського пов.)".
    for each in (phrase, *units):
        if each.aside and all(aside.is_unit for aside in each.aside):
            within += nested([aside.names for aside in each.aside])
    named = replace(named, within=tuple(dict.fromkeys(within)))
    if within and _is_vouched_for(text, phrase, units):
        named = replace(named, cue="announced", level=0)
    elif within and named.cue == "bare":
        named = replace(named, cue="located", level=0)
    elif not within and part.earlier:
        named = replace(named, presumed=tuple(nested([p.names for p in part.earlier.phrases])))
    for after in following:
        if isinstance(after, _Settlement) and _may_qualify(text, phrase, after.phrase):
            named = replace(named, qualifiers=(*named.qualifiers, after.phrase.names[0].text))
    adjoining = [each for each in units[:1] if each.gap == "none" and each.start > phrase.start]
    listed_between = adjoining and text[phrase.end : adjoining[0].start].strip()
    end = units[-1].end if adjoining and not listed_between else phrase.end
    own = Cited(named, text[phrase.start : end], phrase.in_passing)
    asides = [_beside(own, each) for each in _asides(text, [phrase])]
    return [own, *asides, *_asides(text, units)]


def _beside(own: Cited, aside: Cited) -> Cited:
    """A place in brackets shares the units of the one before. A council's are its villages."""
    named = aside.named
    if not (named.is_unit or named.within):
        named = replace(named, within=own.named.within, presumed=own.named.presumed)
    return replace(aside, named=named, in_passing=own.in_passing or not own.named.is_derived)


def _is_vouched_for(text: str, phrase: Phrase, units: Sequence[Phrase]) -> bool:
    """Whether the units beside a name show that it is a settlement's, with no type word."""
    named = phrase.names[0]
    if named.cue == "leading":
        return not units or text[phrase.end : units[0].start].strip() in (",", "")
    if named.cue != "bare":
        return named.cue == "located" and not look_up(named.text, named.lang).is_personal
    is_slavic = named.lang in ("uk", "ru")
    if units and units[0].start < phrase.start:
        # "Турійської вол. Бобли" names a village, but "Lake County Board" does not.
        return is_slavic and any(each.names[0].level == 1 for each in units)
    if is_slavic:
        return text[: phrase.start].rstrip().endswith(",") or bool(phrase.aside)
    return not units or text[phrase.end : units[0].start].strip() == ","


def _may_qualify(text: str, phrase: Phrase, after: Phrase) -> bool:
    """As "Kent" does in "Easton, Kent"."""
    second = after.names[0]
    has_a_comma = text[phrase.end : after.start].strip() == ","
    return (
        has_a_comma and second.cue == "bare" and not language_rules(second.lang).commas_make_lists
    )


def _asides(text: str, phrases: Sequence[Phrase]) -> list[Cited]:
    """Other places in brackets: "(нині частина с. Лучинець)"."""
    return [
        replace(cited, in_passing=True)
        for phrase in phrases
        if not all(aside.is_unit for aside in phrase.aside)
        for cited in chains_in(text, phrase.aside)
    ]
