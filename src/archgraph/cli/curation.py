"""Commands that propose parents and duplicates, and that record what a curator decides."""

import sys
from collections.abc import Mapping
from typing import Any

import click

from archgraph.cli.output import (
    count_of,
    current_store,
    json_option,
    labels,
    lang_option,
    say,
    show_json,
    show_table,
    warn,
    years,
)
from archgraph.errors import RequestError


@click.command()
@click.option("--dataset", default="inferred", show_default=True, help="The dataset to write.")
@click.option("--of", default="", help="Only for the places of this dataset.")
@click.option(
    "--border-km",
    type=click.FloatRange(0),
    default=1.0,
    show_default=True,
    help="List places this near to a border for review.",
)
@click.option("--dry-run", is_flag=True, help="Compare and list, and change nothing.")
@lang_option
@json_option
def infer(dataset: str, of: str, border_km: float, dry_run: bool, lang: str, as_json: bool) -> None:
    """Derive parents for places from the outlines around them, or from their neighbours."""
    from archgraph.graph import curation

    answer = curation.infer(current_store(), dataset, of, border_km, dry_run, lang)
    if as_json:
        show_json(answer)
        return
    show_table(
        ("review", "place", "key", "years", "the map says", "stated", "km to border"),
        (
            (
                row["reason"],
                row["place"]["label"],
                row["place"]["key"],
                years(row),
                row["map"]["label"],
                labels(row["stated"]),
                row["km_to_border"],
            )
            for row in answer["review"]
        ),
    )
    places = count_of(answer["inferences"], "place")
    say(f"{dataset}: parents {'would be inferred' if dry_run else 'inferred'} for {places}")
    if compared := answer["agreed"] + answer["disagreed"]:
        share = answer["agreed"] / compared
        say(f"Map and stated parent agree for {answer['agreed']:,} of {compared:,} ({share:.1%})")


@click.command()
@click.option("--dataset", default="", help="Only pairs with a member in this dataset.")
@click.option(
    "--kind", type=click.Choice(["place", "person"]), help="Only places, or only persons."
)
@click.option(
    "--limit",
    type=click.IntRange(0, 1000, clamp=True),
    default=50,
    show_default=True,
    help="How many pairs to give.",
)
@click.option("--offset", type=click.IntRange(0), default=0, help="How many pairs to pass over.")
@lang_option
@json_option
def duplicates(
    dataset: str, kind: str | None, limit: int, offset: int, lang: str, as_json: bool
) -> None:
    """Propose pairs of places, or of persons, that are probably one."""
    from archgraph.graph import curation

    answer = curation.duplicates(
        current_store().current(), dataset, kind or "", limit, offset, lang
    )
    if as_json:
        show_json(answer)
        return

    def called(each: Mapping[str, Any]) -> str:
        return labels([each, *each["chain"][:1]]) if "chain" in each else str(each["name"])

    show_table(
        ("score", "first", "second", "names", "reason"),
        (
            (
                pair["score"],
                pair["first"]["key"],
                pair["second"]["key"],
                f"{called(pair['first'])} = {called(pair['second'])}",
                pair["reason"],
            )
            for pair in answer["results"]
        ),
    )
    say(f"{answer['total']} found")


@click.command()
@click.argument("pairs", metavar="[KEPT OTHER]...", nargs=-1)
@click.option(
    "--not-same", "--not", "apart", is_flag=True, help="Record that they are not the same."
)
@click.option("--undo", is_flag=True, help="Take back what was recorded about them.")
@click.option(
    "--proposed",
    type=click.FloatRange(0, 1),
    metavar="SCORE",
    help="Merge every pair that `duplicates` gives at least this score.",
)
@json_option
def merge(
    pairs: tuple[str, ...], apart: bool, undo: bool, proposed: float | None, as_json: bool
) -> None:
    """Record that two places or persons are one. With no arguments, list what is recorded."""
    from archgraph.graph import curation

    if len(pairs) % 2 or (apart and undo) or (proposed is not None and (apart or undo)):
        raise RequestError(
            "give places or persons in pairs, and one of --not-same, --undo, --proposed"
        )
    if (apart or undo) and not pairs:
        raise RequestError("say which two places or persons are meant")
    store, asked = current_store(), list(zip(pairs[::2], pairs[1::2], strict=True))
    if proposed is not None:
        found = curation.duplicates(store.current(), "", "", sys.maxsize, 0, "")["results"]
        asked += [(p["first"]["key"], p["second"]["key"]) for p in found if p["score"] >= proposed]
    if asked:
        answer = curation.decide_pairs(store, asked, None if undo else not apart)
    else:
        answer = curation.decided_pairs(store.current())
    if as_json:
        show_json(answer)
        return
    rows = ((j["kept"], "=" if j["same"] else "≠", j["merged"]) for j in answer["results"])
    show_table(("kept", "is", "other"), rows)
    say(f"{answer['total']} recorded")
    for idle in (each for each in answer["results"] if not each["in_effect"]):
        warn(
            f"warning: what is recorded of {idle['kept']} and {idle['merged']} has no effect: "
            "one of them is not loaded, or a decision of “not the same” keeps them apart"
        )


COMMANDS = [infer, duplicates, merge]
