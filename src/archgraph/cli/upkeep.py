"""The commands that look after a store: they check it, mend it, or take a change back."""

from collections.abc import Mapping
from contextlib import nullcontext
from pathlib import Path
from typing import Any

import click

from archgraph.cli.output import (
    count_of,
    current_store,
    json_option,
    opened_for_writing,
    say,
    show_json,
    show_links,
    show_problems,
    warnings_option,
)


def show_state(state: Mapping[str, Any], done: str, as_json: bool) -> None:
    show_problems(state.get("problems", ()), all_warnings=False, flag="--json")
    if as_json:
        show_json(state)
    else:
        say(f"{done}; the store holds: {', '.join(state['datasets']) or 'nothing'}")
        show_links(state.get("links", ()))


@click.command()
@click.argument("dataset")
@json_option
def remove(dataset: str, as_json: bool) -> None:
    """Remove a dataset, and the links that were made for it."""
    from archgraph.graph import upkeep

    show_state(upkeep.remove(current_store(), dataset), f"Removed {dataset}", as_json)


@click.command()
@json_option
def rollback(as_json: bool) -> None:
    """Undo the last change. A second rollback brings it back."""
    from archgraph.graph import upkeep

    show_state(upkeep.roll_back(current_store()), "Rolled back", as_json)


@click.command()
@json_option
def prune(as_json: bool) -> None:
    """Free disk space: delete the copy that is kept for rollback."""
    from archgraph.graph import upkeep

    state = upkeep.prune(current_store())
    done = f"Freed {state['bytes_freed'] / 1e6:,.1f} MB"
    if state["in_use"]:
        done += ". A running program still reads an old copy, which the next write or prune deletes"
    show_state(state, done, as_json)


@click.command()
@json_option
def reindex(as_json: bool) -> None:
    """Rebuild the index from the RDF."""
    from archgraph.graph import upkeep

    show_state(upkeep.reindex(current_store()), "Reindexed", as_json)


@click.command()
@json_option
def upgrade(as_json: bool) -> None:
    """Bring an older store's RDF and index up to date."""
    from archgraph.graph import upkeep

    state = upkeep.upgrade(current_store())
    if state["changed"]:
        done = f"Upgraded from version {state['was_written_by']} to {state['written_by']}"
    else:
        done = f"Already up to date, as written by version {state['written_by']}"
    show_state(state, done, as_json)


@click.command()
@click.argument("base")
@json_option
def rebase(base: str, as_json: bool) -> None:
    """Change the address that the store's URIs start with."""
    from archgraph.graph import upkeep

    show_state(upkeep.rebase(current_store(), base), f"URIs now start with {base}", as_json)


@click.command()
@click.option("--dataset", default="", help="Only this dataset.")
@click.option(
    "--report",
    type=click.Path(path_type=Path, dir_okay=False),
    help="Also write the standard SHACL report here, as Turtle.",
)
@warnings_option
@json_option
def validate(dataset: str, report: Path | None, all_warnings: bool, as_json: bool) -> None:
    """Check the store against the shapes."""
    from archgraph.graph import validating

    generation = current_store().current()
    with opened_for_writing(report) if report else nullcontext() as out:
        answer = validating.validate(generation, dataset, out)
    show_problems(answer["problems"], all_warnings)
    warnings = sum(problem["severity"] == "warning" for problem in answer["problems"])
    if as_json:
        show_json(answer)
    else:
        errors = len(answer["problems"]) - warnings
        verdict = "conforms" if answer["conforms"] else "does not conform"
        say(f"The data {verdict}: {count_of(errors, 'error')}, {count_of(warnings, 'warning')}")
    if not answer["conforms"]:
        raise click.exceptions.Exit(1)


COMMANDS = [remove, rollback, prune, reindex, upgrade, rebase, validate]
