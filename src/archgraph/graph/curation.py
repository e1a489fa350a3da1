"""Proposing parents and duplicates, and recording decisions on duplicates."""

from collections.abc import Sequence

from archgraph.answers import Answer
from archgraph.curate.decisions.ledger import MERGES
from archgraph.curate.merging import decided_pairs, duplicates, with_pairs
from archgraph.errors import RequestError
from archgraph.graph.importing import ImportRequest, import_with
from archgraph.model import Description, Entity, Entry, Inference, Judgement
from archgraph.store.store import Store, Writer

__all__ = ["decide_pairs", "decided_pairs", "duplicates", "infer"]


def infer(store: Store, into: str, of: str, border_km: float, dry_run: bool, lang: str) -> Answer:
    """Replace the dataset `into` with parents inferred for the places of `of`, or of all."""
    from archgraph.curate.inference import infer_parents

    if into == MERGES:
        raise RequestError(f"the dataset “{into}” is kept for `merge`; choose another name")
    with store.writing() as writer:
        live = writer.require_live()
        if of:
            live.require(of)
        inferred = infer_parents(live.index, of, border_km, lang, into)
        title = "Parents inferred from dated outlines"
        report = _replace(writer, into, Inference, inferred.inferences, title, dry_run)
    return Answer(
        report,
        inferences=len(inferred.inferences),
        agreed=inferred.agreed,
        disagreed=inferred.disagreed,
        review=inferred.review,
    )


def _replace(
    writer: Writer,
    name: str,
    cls: type[Entity],
    entities: Sequence[Entity],
    title: str,
    dry_run: bool = False,
) -> Answer:
    """A dataset that the program keeps. One that holds anything else is never overwritten."""
    known = writer.require_live().manifest.datasets.get(name)
    if known and known.counts.keys() - {cls.KIND, Description.KIND}:
        raise RequestError(f"the dataset “{name}” holds other data, which this would replace")
    request = ImportRequest(name, dry_run=dry_run, description=Description(title=title))
    return import_with(writer, {name: map(Entry, entities)}, request)


def decide_pairs(store: Store, pairs: Sequence[tuple[str, str]], same: bool | None) -> Answer:
    """Record that each pair is the same or is not; with None, take back what was said of it.

    The first of a pair is kept: its URI and its key then stand for both.
    """
    with store.writing() as writer:
        decided = with_pairs(writer.require_live().index, pairs, same)
        _replace(writer, MERGES, Judgement, decided, "Judgements on duplicates")
        return decided_pairs(writer.require_live())
