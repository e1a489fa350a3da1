"""Keeps the links in step with a write that changes records, decisions or the decided places."""

from collections.abc import Sequence

from archgraph.answers import Answer
from archgraph.curate import links
from archgraph.curate.safeguards import Safeguard
from archgraph.errors import StoreError
from archgraph.model import Problem
from archgraph.model.assembly import Assembly, assemble
from archgraph.store.generation import Generation
from archgraph.store.loading import Rules, load
from archgraph.store.store import Writer


class Relinking:
    """The links that one write makes, and what is to be said of them."""

    def __init__(self, writer: Writer, before: Generation | None) -> None:
        self._writer, self._before = writer, before
        # Each by the dataset of records.
        self.summaries: dict[str, Answer] = {}
        self._idle: dict[str, list[Problem]] = {}
        self._consequences: list[Problem] = []

    def assemblies(self, names: Sequence[str], incoming: Sequence[Assembly]) -> list[Assembly]:
        """The links of these datasets, to be loaded together with the `incoming` ones."""
        found = []
        for name in names:
            made = links.links_of(name, self._writer.live, incoming, self._before)
            self.summaries[name] = links.summary_of(name, made)
            self._idle[name] = list(links.problems_of(made))
            found.append(assemble(links.links_name(name), links.entries_of(name, made)))
        return found

    def load(self, names: Sequence[str]) -> bool:
        """Link these stored datasets again. Says whether that changed anything."""
        if not names:
            return False
        datasets = self.assemblies(names, ())
        safeguard = Safeguard(self._writer.live, datasets, "worked out")
        rules = Rules(consequences=safeguard.consequences)
        outcome = load(self._writer, datasets, [], rules, lambda _: [])
        if outcome.refused:
            cause = next(each.message for each in outcome.problems if each.severity == "error")
            raise StoreError(
                f"the change is made, but the links could not be renewed: {cause}. "
                "`archgraph rollback` undoes the change"
            )
        self._consequences = outcome.consequences
        return outcome.changed

    def problems(self, told: Sequence[Problem]) -> list[Problem]:
        """Those of the links, but for any that the write has `told` already."""
        said = {each.message.partition(" (in the dataset")[0] for each in told}
        idle = (each for own in self._idle.values() for each in own if each.message not in said)
        return [*idle, *self._consequences]

    def report(self) -> dict[str, object]:
        return {"links": list(self.summaries.values())} if self.summaries else {}
