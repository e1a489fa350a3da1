"""Tells which URIs an import ends or gives to other things, and what hung on them."""

from collections import Counter, defaultdict
from collections.abc import Collection, Iterator, Mapping

from rapidfuzz import fuzz

from archgraph.curate.continuity.keys import has_made_id
from archgraph.curate.continuity.likeness import KINDS, distance, sketch_of, text_distance
from archgraph.curate.continuity.pairing import Changes, candidates, changes_of
from archgraph.curate.continuity.renumbering import renumbering_in
from archgraph.curate.decisions.ledger import is_made_by_link
from archgraph.index.store_index import Index
from archgraph.model import ENTITY_CLASSES, Description, Entity, Entry, Judgement, Problem, Record
from archgraph.model.assembly import Assembly
from archgraph.model.schema import references
from archgraph.model.uris import uri_of

_UNDO = "`archgraph rollback` undoes the import"
# A new row is named as what an ended one may have become, from this likeness out of 100.
_WORTH_NAMING = 60
# Where a file is replaced by another, nobody reads on after so many guesses.
_MOST_GUESSES = 1000
# How many things hang on an entity, by their dataset and by what they are called.
_Hung = Counter[tuple[str, str]]
_NOUNS = {"tagging": "tag", "judgement": "merge"}


class Comparison:
    """A dataset that is being imported, beside the stored one that it replaces."""

    def __init__(self, dataset: Assembly, before: Index) -> None:
        self._dataset, self._before = dataset, before
        self._stored = before.segments.by_name[dataset.name]
        self._changes = {cls: changes_of(cls, self._stored, dataset) for cls in KINDS}
        self.records = self._changes[Record]
        self.renumbering = renumbering_in(self.records)

    def warnings(self, after: Index, replaced: Collection[str]) -> Iterator[Problem]:
        """`replaced` are the datasets that the import brings anew, with references of their own."""
        yield from self._renumbered()
        ended = {cls: list(self._ended(cls, after)) for cls in KINDS}
        rewritten = [each for cls in KINDS for each in self._rewritten(cls)]
        at_risk = [*(each for own in ended.values() for each in own), *rewritten]
        hanging = _hanging_on(at_risk, self._before, replaced)
        yield from self._emptied(ended)
        yield from self._undescribed()
        for cls, entities in ended.items():
            yield from self._endings(self._changes[cls], entities, hanging)
        for old in rewritten:
            if hung := hanging.get((old.KIND, old.key)):
                new = self._entry(old.KIND, old.id)
                now = sketch_of(self._dataset.entities[old.KIND][old.id])
                message = (
                    f"the {old.KIND} {old.key} was {sketch_of(old)}, and is now {now}. "
                    f"It keeps {_listed(hung)}; if it is another {old.KIND}, {_UNDO}"
                )
                yield new.problem("warning", "id-reused", message, "id")

    def _entry(self, kind: str, id_: str) -> Entry:
        return self._dataset.entries[kind][id_][0]

    def _ended(self, cls: type[Entity], after: Index) -> Iterator[Entity]:
        """Those whose URIs no longer lead anywhere, not even through a former code."""
        changes = self._changes[cls]
        for id_, old in changes.old.items():
            if id_ not in changes.new and after.find(cls, old.key) is None:
                yield old

    def _rewritten(self, cls: type[Entity]) -> Iterator[Entity]:
        """Those whose ids stay, but with another name or title, or far away."""
        changes, renumbering = self._changes[cls], self.renumbering
        for id_ in sorted(changes.old.keys() & changes.new.keys()):
            if cls is Record and (id_ in renumbering.moved or id_ in renumbering.displaced):
                continue
            old, new = sketch_of(changes.old[id_]), sketch_of(changes.new[id_])
            compare = (
                distance(old, new, True) if old.point and new.point else text_distance(old, new)
            )
            if compare is None and any(old.texts):
                yield changes.old[id_]

    def _renumbered(self) -> Iterator[Problem]:
        if not (moved := self.renumbering.moved):
            return
        records = self._changes[Record].old
        old_id = min(moved, key=lambda id_: id_ not in records)
        new = self._entry(Record.KIND, moved[old_id])
        message = (
            f"the inventory is renumbered, and {_counted(len(moved), 'file')} changed code: "
            f"{sketch_of(new.entity)} was “{old_id}”, and is now “{moved[old_id]}”. "
            "Tags follow their files, but URIs and citations keep to the codes, which now name "
            f"other files. If that is not meant, {_UNDO}"
        )
        yield new.problem("warning", "renumbered", message, "id")

    def _undescribed(self) -> Iterator[Problem]:
        """What was said of the dataset with options is lost if they are not given again."""
        was, (now,) = next(self._stored.each(Description)), self._dataset.each(Description)
        for field in ("title", "publisher", "licence"):
            if (said := getattr(was, field)) and not getattr(now, field):
                message = (
                    f"the dataset's {field} was “{said}”, and is now blank; --{field} gives it"
                )
                yield Problem("warning", "description-lost", message)

    def _emptied(self, ended: Mapping[type[Entity], list[Entity]]) -> Iterator[Problem]:
        """More than half of a kind. Sources count only where there is nothing else."""
        held = [cls for cls in KINDS if self._stored.count(cls)]
        lost = [
            f"{len(ended[cls]):,} of its {_counted(self._stored.count(cls), cls.KIND)}"
            for cls in [each for each in held if each is not KINDS[0]] or held
            if 2 * len(ended[cls]) > self._stored.count(cls)
        ]
        if lost:
            is_empty = not any(self._dataset.entities.get(cls.KIND) for cls in KINDS)
            message = (
                f"this {'empties' if is_empty else 'removes most of'} the dataset "
                f"“{self._dataset.name}”: it loses {' and '.join(lost)}, and their URIs end. An "
                "import replaces a dataset whole, so give all its files, or another --dataset "
                f"to keep both. {_UNDO}"
            )
            yield Problem("warning", "dataset-emptied", message)

    def _endings(
        self,
        changes: Changes,
        ended: list[Entity],
        hanging: Mapping[tuple[str, str], _Hung],
    ) -> Iterator[Problem]:
        """A row that is simply deleted, and that nothing needs, is worth no warning."""
        added = {id_: each for id_, each in changes.new.items() if id_ not in changes.old}
        ended = [e for e in ended if not (isinstance(e, Record) and e.id in self.renumbering.moved)]
        ended.sort(key=lambda each: (each.KIND, each.key) not in hanging)
        guesses = _likeliest(ended[:_MOST_GUESSES], added)
        has_unknown_rows = any(has_made_id(self._entry(e.KIND, e.id)) for e in added.values())
        for old in ended:
            hung = hanging.get((old.KIND, old.key))
            if not (hung or (has_unknown_rows and has_made_id(Entry(old))) or old.id in guesses):
                continue
            new = self._entry(old.KIND, guesses[old.id]) if old.id in guesses else None
            if not hung and new and not has_made_id(new):
                continue
            message = (
                f"the {old.KIND} {sketch_of(old)} is gone, and its URI ends: "
                f"{uri_of(self._before.base, old)} ({old.key}). "
                f"{f'On it hung {_listed(hung)}' if hung else 'Nothing here hung on it'}"
            )
            if hung and any(noun == "link" for _, noun in hung):
                message += ". `archgraph link` renews the links"
            if new is None:
                yield Problem("warning", "uri-ends", message)
            else:
                message += f". If this row, {sketch_of(new.entity)}, is the same, {_cure(old, new)}"
                yield new.problem("warning", "uri-ends", message, "id")


def _cure(old: Entity, new: Entry) -> str:
    if isinstance(old, Record) and not has_made_id(new):
        return f"put “{old.id}” into its column former_codes"
    return f"give it the id “{old.id}”"


def _likeliest(ended: list[Entity], added: Mapping[str, Entity]) -> dict[str, str]:
    """From the id of an ended entity to that of the new one which is most like it."""
    old = {each.id: sketch_of(each) for each in ended}
    new = {id_: sketch_of(each) for id_, each in added.items()} if old else {}
    scored = sorted(
        (fuzz.token_set_ratio(str(old[old_id]), str(new[new_id])), old_id, new_id)
        for old_id, new_id in candidates(old, new)
    )
    return {old_id: new_id for score, old_id, new_id in scored if score >= _WORTH_NAMING}


def _hanging_on(
    entities: list[Entity], index: Index, replaced: Collection[str]
) -> dict[tuple[str, str], _Hung]:
    """By kind and key, how many things of other datasets refer to each, by what they are."""
    keys = {
        (each.KIND, name): each.key
        for each in entities
        for name in (each.key, uri_of(index.base, each), *each.same_as)
    }
    found: dict[tuple[str, str], _Hung] = defaultdict(Counter)
    for referrer, noun in _possible_referrers({name for _, name in keys}, index, replaced):
        named: set[tuple[str, str]]
        if isinstance(referrer, Judgement):
            named = {(referrer.about, referrer.kept), (referrer.about, referrer.merged)}
        else:
            named = {(field.refers, reference) for _, field, reference in references(referrer)}
        for kind, name in named & keys.keys():
            found[kind, keys[kind, name]][referrer.dataset, noun] += 1
    return found


def _possible_referrers(
    names: set[str], index: Index, replaced: Collection[str]
) -> Iterator[tuple[Entity, str]]:
    """Only what holds the start of such a name is decoded, since a store may have millions."""
    starts = {name[: name.find(":") + 1].encode() for name in names}
    if not names:
        return
    for segment in index.segments.by_name.values():
        if segment.name in replaced:
            continue
        nouns = {"tagging": "link"} if is_made_by_link(segment) else _NOUNS
        for kind in sorted(segment.kinds):
            entities = segment.entities(ENTITY_CLASSES[kind])
            for number, blob in enumerate(entities.public):
                if any(start in blob for start in starts):
                    yield entities[number], nouns.get(kind, kind)


def _listed(hung: _Hung) -> str:
    counts = sorted(hung.items())
    return ", ".join(f"{_counted(n, noun)} of “{dataset}”" for (dataset, noun), n in counts)


def _counted(count: int, noun: str) -> str:
    return f"{count:,} {noun}{'' if count == 1 else 's'}"
