"""Importing files, or entries made by the program, as datasets.

Readers give entries, each a row's worth of an entity. Here they are added up into one `Assembly`
for each dataset, and `store.loading` checks and writes those: all of them, or nothing.
"""

import logging
import re
from collections import Counter
from collections.abc import Iterable, Mapping, Sequence
from contextlib import suppress
from dataclasses import dataclass, field, replace
from pathlib import Path
from urllib.parse import urlsplit

from msgspec import structs

from archgraph.answers import Answer
from archgraph.collector import without_collection
from archgraph.curate import links
from archgraph.curate.relinking import Relinking
from archgraph.curate.review import files as review_files
from archgraph.curate.safeguards import Kind, Safeguard
from archgraph.errors import RefusedError, RequestError
from archgraph.formats.options import ReadOptions
from archgraph.formats.registry import ANY_TABLE, format_called
from archgraph.model import Description, Entry, Problem
from archgraph.model.assembly import Assembly, add_up, assemble
from archgraph.model.uris import is_dataset_name
from archgraph.publishing.datasets import counted
from archgraph.store.generation import Generation
from archgraph.store.loading import Outcome, Rules, load
from archgraph.store.store import Store, Writer

_log = logging.getLogger("archgraph")

_PROGRESS_EVERY = 20_000
_BASE = re.compile(r"https?://[^\s<>\"{}|\\^`?#%]+")

# What a reader yields.
Items = Iterable[Entry | Problem]


@dataclass(frozen=True)
class ImportRequest:
    """What the person importing asks for, apart from how the files are to be read."""

    dataset: str = ""
    base: str = ""
    skip_invalid: bool = False
    dry_run: bool = False
    # Whether to link its records to places. A dataset that was linked before is linked anyway.
    link: bool = False
    # What the person importing says of the dataset. It overrides what the files say.
    description: Description = field(default_factory=Description)
    # Kept with the dataset for its next import, and never published. See `remembered`.
    remember: Mapping[str, str] = field(default_factory=dict)
    # Files that are given no mapping are not to be read through that of the last import.
    forget_mapping: bool = False


def import_paths(
    store: Store,
    paths: Sequence[Path],
    request: ImportRequest,
    format_name: str = "",
    options: ReadOptions | None = None,
) -> Answer:
    """Raises RefusedError, whose report lists every problem, if nothing was loaded."""
    from archgraph.formats.file_reading import FileReading

    for path in paths:
        if not path.exists():
            raise RequestError(f"there is no file or folder {path}")
    reader = "" if format_name.lower() in ("", *ANY_TABLE) else format_called(format_name).name
    name, origin = dataset_name(paths, request), str(paths[0].resolve())
    with without_collection():
        before = store.current() if store.exists() and not request.forget_mapping else None
        recalled = _mapping_of(before, name), _omissions_of(before, name)
        reading = FileReading(paths, options or ReadOptions(), reader, *recalled)
        entries, problems = _read(name, reading.items())
        request = replace(request, remember={**request.remember, **reading.to_remember()})
        answered = (each for each in entries.get("", ()) if each.review.is_answered)
        more = reading.report(answered, request.dry_run)
        is_dump = _is_dump(entries)
        is_review = len(entries) == 1 and review_files.is_review(entries.get("", ()))
        if is_review:
            name, request = _as_review(store, paths, name, request, problems)
        datasets = _assemble(name, entries, problems, request, origin)
        for dataset in datasets:
            # A restored dataset goes on leaving out what the one that it replaces did.
            if is_dump:
                dataset.remembered |= _mapping_of(before, dataset.name)
            omissions = _omissions_of(before, dataset.name) if is_dump else reading.omissions()
            _describe(dataset, Description(omissions=omissions))
        with store.writing() as writer:
            if not (request.dataset or is_dump or is_review):
                _refuse_to_replace_unasked(writer.live, name, origin)
            if is_dump and not (request.base or writer.live):
                from archgraph.formats.rdf import base_of

                request = replace(request, base=base_of(paths) or "")
            return _load(writer, datasets, problems, request, "dump" if is_dump else "files", more)


def _as_review(
    store: Store, paths: Sequence[Path], name: str, request: ImportRequest, problems: list[Problem]
) -> tuple[str, ImportRequest]:
    """The dataset that a review table goes into, and the request for it."""
    own = review_files.dataset_for_review(store.current() if store.exists() else None, name)
    if own != name:
        message = f"the name “{name}” is kept for other data, so the review goes into “{own}”"
        problems.append(Problem("warning", "review-renamed", message, str(paths[0])))
    remember = dict(request.remember) if own == name else {}
    remember[review_files.IMPORTED_TABLES] = review_files.checksums(paths)
    return own, replace(request, remember=remember)


def import_entries(store: Store, items: Items, request: ImportRequest) -> Answer:
    """The same for entries that the program made or fetched."""
    return import_datasets(store, {request.dataset: items}, request)


def import_datasets(store: Store, items: Mapping[str, Items], request: ImportRequest) -> Answer:
    """The same for several datasets by name, in one write, which one `rollback` undoes."""
    with without_collection():
        datasets, problems = _read_and_assemble(items, request)
        with store.writing() as writer:
            return _load(writer, datasets, problems, request, "program")


def import_with(writer: Writer, items: Mapping[str, Items], request: ImportRequest) -> Answer:
    """The same for a caller that holds the lock, because its entries follow from the store."""
    with without_collection():
        return _load(writer, *_read_and_assemble(items, request), request, "worked out")


def dataset_name(paths: Sequence[Path], request: ImportRequest) -> str:
    """The name that was asked for, or else one made of the first path."""
    whole = paths[0].resolve().name
    stem = whole if paths[0].is_dir() else Path(whole.removesuffix(".gz")).stem
    return request.dataset or re.sub(r"[^\w.-]+", "-", stem).strip(".-")[:80] or "dataset"


def remembered(store: Store, dataset: str) -> dict[str, str]:
    """What the dataset's last import asked to `remember`. Nothing, if there was none."""
    known = store.current().manifest.datasets.get(dataset) if store.exists() else None
    return dict(known.remembered) if known else {}


def _read(name: str, items: Items) -> tuple[dict[str, list[Entry]], list[Problem]]:
    """The entries by the dataset that they name, which only those of a dump do."""
    if not is_dataset_name(name):
        raise RequestError(
            f"“{name}” cannot name a dataset: use up to 80 letters, digits, dots, hyphens and _"
        )
    entries: dict[str, list[Entry]] = {}
    problems: list[Problem] = []
    for count, item in enumerate(items, 1):
        if isinstance(item, Problem):
            problems.append(item)
        else:
            entries.setdefault(item.entity.dataset, []).append(item)
        if count % _PROGRESS_EVERY == 0:
            _log.info("Reading: %s entries", f"{count:,}")
    return entries, problems


def _is_dump(entries: Mapping[str, list[Entry]]) -> bool:
    return bool(entries) and "" not in entries


def _assemble(
    name: str,
    entries: dict[str, list[Entry]],
    problems: list[Problem],
    request: ImportRequest,
    origin: str = "",
) -> list[Assembly]:
    """Use up the entries. The `problems` move into the assembly, if there is just one."""
    if not _is_dump(entries):
        entries.setdefault(name, []).extend(entries.pop("", []))
    elif request.dataset and list(entries) != [name]:
        message = f"a dump keeps the names of its datasets, so “{name}” is not used"
        problems.append(Problem("warning", "dump-names", message))
    for wrong in [each for each in entries if not is_dataset_name(each)]:
        problems.append(Problem("error", "dataset-name", f"“{wrong}” cannot name a dataset"))
        del entries[wrong]
    datasets = [assemble(each, entries.pop(each)) for each in sorted(entries)]
    for dataset in datasets:
        dataset.origin, dataset.remembered = origin, dict(request.remember)
        _describe(dataset, request.description)
    if len(datasets) == 1:
        datasets[0].problems[:0] = problems
        problems.clear()
    return datasets


def _read_and_assemble(
    items: Mapping[str, Items], request: ImportRequest
) -> tuple[list[Assembly], list[Problem]]:
    """The datasets, and the problems that belong to none of them in particular."""
    datasets: list[Assembly] = []
    loose: list[Problem] = []
    for name, own in items.items():
        entries, problems = _read(name, own)
        datasets += _assemble(name, entries, problems, request)
        loose += problems
    return datasets, loose


def _describe(dataset: Assembly, given: Description) -> None:
    """Put what the person said of the dataset over what its files say."""
    (entries,) = dataset.entries[Description.KIND].values()
    read = dataset.entities[Description.KIND][given.id]
    whole = add_up([structs.replace(given, dataset=dataset.name), read])
    dataset.entities[Description.KIND][given.id] = whole
    entries[:] = [structs.replace(entries[0], entity=whole)]


def _refuse_to_replace_unasked(live: Generation | None, name: str, origin: str) -> None:
    """Two folders may each hold a `places.csv`, and the second must not replace the first."""
    known = live.manifest.datasets.get(name) if live else None
    if known and known.origin != origin:
        raise RequestError(
            f"the dataset “{name}” came from {known.origin or 'elsewhere'}: give "
            f"--dataset {name} to replace it, or another name to keep both"
        )


def _load(
    writer: Writer,
    datasets: list[Assembly],
    problems: list[Problem],
    request: ImportRequest,
    kind: Kind,
    more_to_report: Mapping[str, object] | None = None,
) -> Answer:
    """Load the datasets with their links, and give the report. Raises RefusedError."""
    from archgraph.curate.person_duplicates import probable_doubles

    base = checked_base(request.base) if request.base else ""
    if base and writer.live and base != writer.live.base:
        raise RequestError(f"the store's base is {writer.live.base}: `archgraph rebase` changes it")

    before, can_skip = writer.live, not _all_invalid(datasets, problems)
    safeguard = Safeguard(before, datasets, kind)
    written = [*safeguard.datasets, *safeguard.others]
    # Links land with their records. Only where the import also brings places must they wait for
    # it, since those places are to be linked to. Either way one `rollback` undoes both.
    to_link = links.to_link(written, before, request.link)
    afterwards = links.changes_the_gazetteer(written, before)
    linking = Relinking(writer, before)

    def derive(incoming: Sequence[Assembly]) -> list[Assembly]:
        return [] if afterwards else linking.assemblies(to_link, incoming)

    skips = request.skip_invalid and can_skip
    rules = Rules(base, skips, request.dry_run, [probable_doubles], safeguard.consequences)
    outcome = load(writer, written, problems, rules, derive)
    report = _report(outcome, [each.name for each in datasets])
    report.update(more_to_report or {})
    if outcome.refused:
        count = sum(problem.severity == "error" for problem in outcome.problems)
        errors_found = "1 error" if count == 1 else f"{count:,} errors"
        message = f"refused, with {errors_found}; nothing was changed"
        if can_skip and not request.skip_invalid:
            message += " (--skip-invalid loads the rest)"
        raise RefusedError(message, report)
    if not request.dry_run:
        brought = {each.name for each in datasets}
        stale = {*to_link, *links.outdated(before, writer.require_live())}
        stale = {name for name in stale if links.links_name(name) not in brought}
        stale.update(links.decided_elsewhere(before, brought) if kind == "dump" else ())
        report["changed"] |= linking.load(sorted(stale - linking.summaries.keys()))
    told = [p for p in outcome.problems if not safeguard.is_repeated(p)] + outcome.consequences
    report["problems"] = listed_problems([*told, *linking.problems(told)])
    report.update(safeguard.report() | linking.report())
    return report


def _all_invalid(datasets: Sequence[Assembly], loose: Sequence[Problem]) -> bool:
    """Skipping every row of a broken file must not empty the dataset that it was to replace."""

    def has_error(problems: Iterable[Problem]) -> bool:
        return any(problem.severity == "error" for problem in problems)

    empty = [each for each in datasets if each.entities.keys() == {Description.KIND}]
    if has_error(loose) and len(empty) == len(datasets):
        return True
    return any(has_error(each.problems) for each in empty)


def checked_base(base: str) -> str:
    # `urlsplit` raises for a broken bracket, and for a port that is no number.
    with suppress(ValueError):
        parts = urlsplit(base)
        if _BASE.fullmatch(base) and parts.hostname and parts.port != 0:
            return base.rstrip("/")
    raise RequestError(f"the base must be an http or https address, not “{base}”")


def listed_problems(problems: Iterable[Problem]) -> list[Answer]:
    """Errors first, then in the order of the files."""
    ordered = sorted(dict.fromkeys(problems), key=lambda p: (p.severity, p.file or "", p.line or 0))
    return [Answer(structs.asdict(problem)) for problem in ordered]


def _report(outcome: Outcome, names: list[str]) -> Answer:
    """`names` are of the datasets that were asked for. Any other follows from those."""
    derived = [each for each in (*outcome.datasets, *outcome.derived) if each.name not in names]
    return Answer(
        dataset=", ".join(names),
        datasets=names,
        **_counts(each for each in outcome.datasets if each.name in names),
        derived=[Answer(dataset=each.name, **_counts([each])) for each in derived],
        refused=outcome.refused,
        changed=outcome.changed,
        problems=listed_problems(outcome.problems),
    )


def _counts(datasets: Iterable[Assembly]) -> dict[str, int]:
    counts: Counter[str] = Counter()
    for dataset in datasets:
        counts.update({kind: len(entities) for kind, entities in dataset.entities.items()})
    return counted(counts)


def _omissions_of(live: Generation | None, dataset: str) -> tuple[str, ...]:
    """What the imports of a stored dataset have left out. Nothing, if there is none."""
    if live is None or dataset not in live.manifest.datasets:
        return ()
    return next(live.index.segments.by_name[dataset].each(Description), Description()).omissions


def _mapping_of(live: Generation | None, dataset: str) -> dict[str, str]:
    """The part of what a stored dataset remembers that is its mapping."""
    from archgraph.formats.file_reading import MAPPING

    known = live.manifest.datasets.get(dataset) if live else None
    return {key: text for key, text in known.remembered.items() if key == MAPPING} if known else {}
