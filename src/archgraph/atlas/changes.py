"""The step `changes`: from known units and their dated changes to statements, successors and acts.

`change_lists` reads the changes, `redating` cuts the statements at them, and `redrawing` takes a
map's outlines through them.
"""

from collections.abc import Container, Iterable
from dataclasses import replace as changed
from itertools import chain, count, product

from msgspec.structs import replace

from archgraph.atlas.change_lists import Act, Change, read_list
from archgraph.atlas.recipe_parts import period_of
from archgraph.atlas.redating import Moment, Redating
from archgraph.atlas.redrawing import Outlines
from archgraph.atlas.register import slug
from archgraph.atlas.steps import ChangesStep
from archgraph.atlas.workbench import Workbench, folded
from archgraph.dates.parsing import period_between
from archgraph.dates.period import ALWAYS
from archgraph.errors import InvalidValueError, RequestError
from archgraph.model import Appellation, Citation, Connection, Place, Problem, Source
from archgraph.model.source import id_of_line


def add_changes(bench: Workbench, step: ChangesStep) -> None:
    """Run the step."""
    units = _Units(bench, step)
    redating, outlines = Redating(bench), Outlines(bench, units.ids, step.map_of)
    listings = [(listed, read_list(bench, listed)) for listed in step.lists]
    changes = _not_skipped([c for _, listing in listings for c in listing.changes], bench, step)
    for listed, listing in listings:
        try:
            for unit, parent in listing.parents:
                redating.set_parent(units.find(unit), units.find(parent, above=True), listed.source)
        except InvalidValueError as error:
            raise RequestError(f"{listed.state}: {error}") from None
    if complete := period_between(str(step.start), str(step.end)):
        for id_ in units.ids:
            redating.vouch_for(id_, complete, step.lists[0].source)
    applied = []
    # On one day, units begin before others are transferred to them.
    for change in sorted(changes, key=lambda each: (each.when.first, each.kind != "land")):
        try:
            found = units.identified(change)
            applied.append(_without_strangers(found, outlines, bench))
            _apply(bench, redating, applied[-1])
        except InvalidValueError as error:
            raise RequestError(f"{change.where}: {error}") from None
    redating.share_out_children()
    outlines.redraw([change for change in applied if change.kind == "land"])


def _not_skipped(changes: list[Change], bench: Workbench, step: ChangesStep) -> list[Change]:
    for skip in step.skips:
        when, unit = period_of(skip.date), folded(skip.unit)
        wrong = [
            change
            for change in changes
            if change.source == step.lists[0].source
            and change.when == when
            and unit in map(folded, change.givers[:1])
        ]
        if not wrong:
            raise RequestError(f"`skip`: no change of {skip.date} is about “{skip.unit}”")
        changes = [change for change in changes if change not in wrong]
        bench.left_out[step.lists[0].file, "changes are skipped as wrong"] += len(wrong)
    return changes


def _without_strangers(change: Change, outlines: Outlines, bench: Workbench) -> Change:
    """A list is mistaken if it moves land between two lasting units that lie far apart."""
    if change.kind != "land" or change.ending or change.beginning:
        return change
    takers = [t for t in change.takers if not any(outlines.lie_apart(g, t) for g in change.givers)]
    if len(takers) == len(change.takers):
        return change
    far = ", ".join(taker for taker in change.takers if taker not in takers)
    message = f"{change.where}: no land is moved to {far}, which lies far from a unit that gives it"
    bench.warnings.append(Problem("warning", "far-apart", message))
    bench.left_out[change.source, "changes move land between units that lie far apart"] += 1
    return changed(change, takers=tuple(takers))


def _apply(bench: Workbench, redating: Redating, change: Change) -> None:
    acts = [_act(bench, act) for act in change.acts]
    cited = tuple(Citation(source) for source in (change.source, *acts[1:]))
    moment = Moment(change.when, acts[0] if acts else "", cited)
    for id_ in change.beginning:
        redating.begin(id_, moment, change.parent, like=change.givers[:1])
    for id_ in change.givers:
        redating.check_is_there(id_, moment)
        if change.kind == "renamed":
            redating.rename(id_, moment, change.old_name, change.new_name)
        elif change.kind == "transferred":
            redating.transfer(id_, moment, change.parent)
        else:
            redating.note_loss(id_, moment, change.takers, ends=id_ in change.ending)
    for id_ in change.takers:
        redating.check_is_there(id_, moment)
    for id_ in change.ending:
        redating.end(id_, moment)
    noted = (Citation(change.source, found=change.note), *cited[1:])
    for giver, taker in product(change.givers, change.takers):
        if giver != taker:
            role = "successor" if giver in change.ending else "related"
            link = Connection(taker, role, began_by=moment.act, citations=noted)
            bench.add(Place(id=giver, connections=(link,)), change.source)
    for id_ in (*change.givers, *change.takers):
        bench.contributors[id_].add(change.source)


def _act(bench: Workbench, act: Act) -> str:
    """The id of the act's source. Lists spell one act in several ways, so its address counts."""
    id_ = id_of_line(act.url or act.title)
    source = Source(id=id_, source_kind="act", title=act.title or act.url, url=act.url)
    return bench.sources.setdefault(id_, source).id


class _Units:
    """Tells which place a list means by an id or a name, and makes those that are new."""

    def __init__(self, bench: Workbench, step: ChangesStep) -> None:
        self._bench = bench
        self._same = {folded(name): id_ for name, id_ in step.same.items()}
        self._called: dict[str, dict[str, None]] = {}
        self.ids = bench.among(step.among)
        for id_ in self.ids:
            for name in bench.places[id_].names:
                self._know(name.text, id_)

    def _know(self, name: str, id_: str) -> None:
        self._called.setdefault(folded(name), {})[id_] = None

    def _fitting(self, name: str) -> list[str]:
        id_ = self._same.get(folded(name), name)
        return [id_] if id_ in self._bench.places else list(self._called.get(folded(name), ()))

    def find(self, name: str, above: bool = False, change: Change | None = None) -> str:
        """Of namesakes, one that is there at the change. A unit is meant before a settlement."""
        ids, places = self._fitting(name), self._bench.places
        if change and len(ids) > 1:
            ids = [id_ for id_ in ids if self._may_be_there(id_, change)] or ids
        if change is None or change.kind == "land" or above:
            levels = [level for id_ in ids if (level := places[id_].level)]
            if levels:
                wanted = max(levels) if above else min(levels)
                ids = [id_ for id_ in ids if places[id_].level == wanted]
        if not ids:
            raise InvalidValueError(f"“{name}” is no known place: give its id under `same`")
        if len(ids) > 1:
            raise InvalidValueError(f"“{name}” may be any of {', '.join(ids)}: give the id")
        return ids[0]

    def _may_be_there(self, id_: str, change: Change) -> bool:
        life = self._bench.life(id_)
        return life.first <= change.when.last and change.when.first <= life.last + 1

    def identified(self, change: Change) -> Change:
        """The same change, with ids for all its units."""
        givers = {name: self.find(name, change=change) for name in change.givers}
        takers, beginning = {}, []
        for name in change.takers:
            may_be_new = change.may_begin or name in change.beginning
            is_new = may_be_new and not self._is_known_unit(name)
            takers[name] = (
                self._make(name, change, givers.values())
                if is_new
                else self.find(name, change=change)
            )
            if (
                is_new
                or name in change.beginning
                or (may_be_new and self._is_due(takers[name], change))
            ):
                beginning.append(takers[name])
        ending = [givers[name] for name in change.ending if givers[name] not in takers.values()]
        if change.new_name:
            for id_ in givers.values():
                self._know(change.new_name, id_)
        return changed(
            change,
            givers=tuple(givers.values()),
            takers=tuple(takers.values()),
            ending=tuple(ending),
            beginning=tuple(beginning),
            parent=change.parent and self.find(change.parent, True, change),
        )

    def _is_known_unit(self, name: str) -> bool:
        """A new district is often called as a known town is."""
        places = self._bench.places
        return any(id_ == name or places[id_].level != 0 for id_ in self._fitting(name))

    def _is_due(self, id_: str, change: Change) -> bool:
        """Whether the unit's own dates say that it begins with the change."""
        return change.when.first <= self._bench.life(id_).latest_start

    def _make(self, name: str, change: Change, givers: Iterable[str]) -> str:
        """A unit of the same type and level as the first that gives it land."""
        like = next((self._bench.places[id_] for id_ in givers), Place(id=""))
        id_ = _free_id(slug(name), self._bench.places)
        cited = (Citation(change.source),)
        language = self._bench.options(change.source, {}).lang
        types = tuple(replace(each, period=None, citations=cited) for each in like.types[-1:])
        # It lasts as long as that one would have.
        life = self._bench.life(like.id) if like.id else ALWAYS
        period = life if Moment(change.when, "", ()).is_outlasted_by(life) else None
        names = (Appellation(name, language, period=period, citations=cited),)
        self._bench.add(Place(id=id_, level=like.level, names=names, types=types), change.source)
        self._know(name, id_)
        return id_


def _free_id(wanted: str, taken: Container[str]) -> str:
    """With a number after it, if a place has this id already."""
    numbered = chain([wanted], (f"{wanted}-{number}" for number in count(2)))
    return next(each for each in numbered if each not in taken)
