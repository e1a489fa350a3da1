"""Looking after a store: all that changes it, apart from an import."""

from pathlib import Path

from archgraph.answers import Answer
from archgraph.collector import without_collection
from archgraph.curate.links import is_linked, links_name, outdated
from archgraph.curate.relinking import Relinking
from archgraph.curate.safeguards import Removal, decisions_lost, without_overruled
from archgraph.errors import RequestError, StoreError
from archgraph.graph.importing import checked_base, listed_problems
from archgraph.index.layer import UnindexableError
from archgraph.model import Entry
from archgraph.model.assembly import Assembly, assemble
from archgraph.model.base import fingerprint
from archgraph.rdf.vocabulary import ontology_turtle
from archgraph.store.disk_space import bytes_under
from archgraph.store.generation import Generation
from archgraph.store.manifest import Manifest, read_manifest
from archgraph.store.store import Store, Writer


def _state(generation: Generation) -> Answer:
    manifest = generation.manifest
    return Answer(
        base=generation.base, datasets=list(manifest.datasets), written_by=manifest.written_by
    )


def _state_after(
    writer: Writer, before: Generation, removal: Removal | None = None, relink: bool = True
) -> Answer:
    """Renews the links that the change has outdated, and tells what it did to the decisions."""
    lost = list(decisions_lost(before, writer.require_live(), removal.explained if removal else ()))
    if removal:
        lost += removal.problems
    linking = Relinking(writer, before)
    if relink:
        linking.load(outdated(before, writer.require_live()))
    problems = listed_problems([*lost, *linking.problems(lost)])
    return Answer(_state(writer.require_live()), problems=problems, **linking.report())


def _settle_decisions(writer: Writer, order: Manifest) -> bool:
    """Says whether any were overruled."""
    if datasets := without_overruled(writer.require_live(), order):
        draft = writer.draft()
        draft.put(datasets)
        draft.build_index()
        writer.commit(draft)
    return bool(datasets)


def remove(store: Store, dataset: str) -> Answer:
    with without_collection(), store.writing() as writer:
        before = writer.require_live()
        before.require(dataset)
        draft = writer.draft()
        removal = Removal(before, dataset)
        draft.drop(dataset)
        if is_linked(writer.live, dataset):
            draft.drop(links_name(dataset))
        draft.put(removal.others)
        try:
            draft.build_index()
        except UnindexableError as failure:
            raise StoreError(f"without “{dataset}”, {failure.problems[0].message}") from None
        writer.commit(draft)
        return _state_after(writer, before, removal)


def roll_back(store: Store) -> Answer:
    with without_collection(), store.writing() as writer:
        before = writer.require_live()
        writer.roll_back()
        _settle_decisions(writer, read_manifest(before.folder.with_name(before.manifest.previous)))
        return _state_after(writer, before, relink=False)


def prune(store: Store) -> Answer:
    """Delete the copy that is kept for `rollback`."""
    store.let_go()
    with store.writing(mend=False) as writer:
        before = bytes_under(store.folder)
        is_gone = writer.prune()
        freed = before - bytes_under(store.folder)
        return Answer(_state(writer.require_live()), bytes_freed=freed, in_use=not is_gone)


def reindex(store: Store) -> Answer:
    with without_collection(), store.writing(mend=False) as writer:
        return _state(writer.reindex())


def upgrade(store: Store) -> Answer:
    """Write the RDF and the index as this program would, where an earlier one wrote them."""
    with without_collection(), store.writing(mend=False) as writer:
        live = writer.require_live()
        sound, earlier = live.index_is_sound(), live.manifest.written_by
        if changed := not sound or live.rdf_is_outdated() or _ontology_is_outdated(live):
            draft = writer.draft()
            draft.build_index(anew=not sound)
            live = writer.commit(draft)
        changed |= _settle_decisions(writer, live.manifest)
        return Answer(_state(writer.require_live()), changed=changed, was_written_by=earlier)


def _ontology_is_outdated(generation: Generation) -> bool:
    return generation.manifest.ontology_digest != fingerprint(ontology_turtle())


def replicate(store: Store, target: Path) -> Answer:
    """Copy the live generation into another folder, which may be served meanwhile."""
    source, replica = store.current(), Store(target, store.settings)
    if replica.exists() and not replica.replica_mark.exists():
        raise RequestError(f"{target} is a store in its own right, which a copy would replace")
    with replica.writing(mend=False) as writer:
        replica.replica_mark.touch()
        live = writer.live
        if live and _has_own_changes(live, source):
            raise RequestError(
                f"{target} has changes that this store lacks, which a copy would destroy: "
                "delete it, or name another folder"
            )
        if not (live and _contents(live) == _contents(source) and live.index_is_sound()):
            live = writer.receive(source)
        return _state(live)


def _contents(generation: Generation) -> object:
    """Revisions are known by their second, which those of two stores may share."""
    return generation.base, generation.manifest.revisions, generation.manifest.datasets


def _has_own_changes(replica: Generation, source: Generation) -> bool:
    """Whether a dataset of the replica dates from a revision that the source never had."""
    revisions = replica.manifest.revisions
    return any(
        revisions[: entry.revision + 1] != source.manifest.revisions[: entry.revision + 1]
        for entry in replica.manifest.datasets.values()
    )


def publish(store: Store, everything: bool) -> Answer:
    """Make the dumps, and bring the external SPARQL server up to date if there is one."""
    from archgraph.store.dumps import SYNTAXES, dump
    from archgraph.store.mirroring import mirror

    sent = []
    if store.settings.external_graph_store:
        with store.writing() as writer:
            sent = mirror(writer.require_live(), everything)
    for extension in SYNTAXES:
        dump(store.current(), "", extension)
    return Answer(_state(store.current()), sent=sent)


def _read_back(generation: Generation, name: str) -> Assembly:
    dataset = assemble(name, map(Entry, generation.read_back(name)))
    dataset.remembered = generation.manifest.datasets[name].remembered
    return dataset


def rebase(store: Store, base: str) -> Answer:
    """Mint every URI anew under another base. UUIDs and keys stay as they are."""
    base = checked_base(base)
    with without_collection(), store.writing() as writer:
        live = writer.require_live()
        if base == live.base:
            return _state(live)
        _settle_decisions(writer, live.manifest)
        live = writer.require_live()
        draft = writer.draft(base)
        draft.put([_read_back(live, name) for name in live.manifest.datasets])
        draft.build_index()
        return _state(writer.commit(draft))
