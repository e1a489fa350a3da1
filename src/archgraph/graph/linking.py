"""Linking a dataset's records to places, proposing tags, and the tables for reviewing either."""

from archgraph.answers import Answer
from archgraph.collector import without_collection
from archgraph.curate import links
from archgraph.curate.review.files import refuse_to_overwrite
from archgraph.curate.review.tags import propose_tags, write_proposals
from archgraph.curate.review.wordings import rows_of, rows_without_inventory, write_review
from archgraph.errors import RequestError
from archgraph.graph.importing import ImportRequest, import_with, listed_problems
from archgraph.model import Record
from archgraph.store.store import Store

__all__ = ["link", "propose_tags", "refuse_to_overwrite", "write_proposals", "write_review"]


def link(store: Store, dataset: str, lang: str, dry_run: bool = False) -> Answer:
    """Link one dataset, or every one that has records. The answer lists what is in doubt."""
    with without_collection(), store.writing() as writer:
        live = writer.require_live()
        if dataset:
            live.require(dataset)
        names = [
            each.name for each in live.index.segments.having(Record) if dataset in ("", each.name)
        ]
        if not names:
            subject = f"“{dataset}”" if dataset else "the store"
            raise RequestError(f"{subject} has no records to link")
        made = {name: links.links_of(name, live) for name in names}
        review = [row for name in names for row in rows_of(live, name, made[name], lang)]
        if not dataset:
            review += rows_without_inventory(live, names)
        problems = listed_problems(p for each in made.values() for p in links.problems_of(each))
        summaries = [links.summary_of(name, made[name]) for name in names]
        entries = {links.links_name(name): links.entries_of(name, made.pop(name)) for name in names}
        report = import_with(writer, entries, ImportRequest(dry_run=dry_run))
    review.sort(key=lambda row: (row["decision"] is not None, -row["records"]))
    problems += [each for each in report["problems"] if each["kind"] == "idle-decision"]
    return Answer(links=summaries, changed=report["changed"], review=review, problems=problems)
