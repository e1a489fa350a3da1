"""The commands that tie records to places: `link`, and `tag` for a review of every row."""

from pathlib import Path

import click

from archgraph.cli.output import (
    current_store,
    json_option,
    lang_option,
    opened_for_writing,
    output_option,
    say,
    show_json,
    show_links,
    show_problems,
    warn,
    warnings_option,
)
from archgraph.errors import RequestError


def _table_suffix(output: Path | None) -> str:
    """Raises RequestError if the table must not be written there."""
    from archgraph.graph.linking import refuse_to_overwrite

    suffix = output.suffix.lower() if output else ""
    if suffix in (".ods", ".xls"):
        raise RequestError(f"the table can be written as .xlsx, .csv or .tsv, but not as {suffix}")
    if output:
        refuse_to_overwrite(current_store().current(), output)
    return suffix


@click.command()
@click.argument("named", metavar="[DATASET]", default="")
@click.option("--dataset", default="", help="The dataset; by default, each one that has records.")
@click.option(
    "-o",
    "--output",
    type=click.Path(path_type=Path, dir_okay=False),
    help="Write the doubtful wordings here, as .xlsx, .csv or .tsv.",
)
@click.option("--dry-run", is_flag=True, help="Report, and change nothing.")
@lang_option
@warnings_option
@json_option
def link(
    named: str,
    dataset: str,
    output: Path | None,
    dry_run: bool,
    lang: str,
    all_warnings: bool,
    as_json: bool,
) -> None:
    """Tie records to the places that their descriptions name, in the dataset DATASET-links.

    To settle what is doubtful, write the table with -o, fill in `decision`, and import it.
    """
    from archgraph.graph import linking

    suffix = _table_suffix(output)
    answer = linking.link(current_store(), dataset or named, lang, dry_run)
    if output:
        with opened_for_writing(output) as out:
            linking.write_review(answer["review"], suffix, out)
    show_problems(answer["problems"], all_warnings)
    if as_json:
        show_json(answer)
        return
    show_links(answer["links"], offer_review=output is None)
    if output and str(output) != "-":
        say(f"To settle them, fill in the column “decision” of {output}, and import that file")
    if dry_run:
        say("The store is unchanged")


@click.command()
@click.argument("named", metavar="[DATASET]", default="")
@click.option("--dataset", default="", help="Only the records of this dataset.")
@click.option("--within", default="", help="Propose only places that were ever under this one.")
@click.option("--all", "retag", is_flag=True, help="Also for records that already have a place.")
@lang_option
@output_option
@json_option
def tag(
    named: str,
    dataset: str,
    within: str,
    retag: bool,
    lang: str,
    output: Path | None,
    as_json: bool,
) -> None:
    """Propose places for records, as a CSV or xlsx table for review.

    Under `accept`, put "yes" for the right rows and "no" for the wrong ones. Then import the table.
    """
    from archgraph.graph import linking

    suffix = _table_suffix(output)
    proposals = linking.propose_tags(
        current_store().current(), dataset or named, within, retag, lang
    )
    if output or not as_json:
        with opened_for_writing(output) as out:
            linking.write_proposals(proposals, suffix, out)
    if as_json:
        show_json(proposals)
    confident = sum(proposal["confident"] for proposal in proposals["results"])
    records = len({proposal["record"] for proposal in proposals["results"]})
    warn(
        f"{proposals['total']:,} proposals for {records:,} records, {confident:,} of them confident"
    )


COMMANDS = [link, tag]
