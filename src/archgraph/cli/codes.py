"""`archgraph codes`: an archivist's tools for reference codes."""

import click

from archgraph.cli.output import current_store, json_option, say, show_json, show_table

_dataset = click.option("--dataset", default="", help="Only the codes of this dataset.")
_country = click.option("--country", default="", help="The country, for codes that name none: UA.")
_archive = click.option("--archive", default="", help="The archive, for codes that name none.")


@click.group()
def codes() -> None:
    """Audit, number and normalise reference codes."""


@codes.command()
@click.argument("given", metavar="[CODE]...", nargs=-1)
@_dataset
@click.option("--repository", default="", help="Only the codes of this archive.")
@_country
@_archive
@json_option
def check(
    given: tuple[str, ...], dataset: str, repository: str, country: str, archive: str, as_json: bool
) -> None:
    """Audit the store's codes, or the given ones, and propose corrections."""
    from archgraph.graph import codes

    answer = codes.check(current_store(), given, dataset, repository, country, archive)
    if as_json:
        show_json(answer)
        return
    header = ("kind", "code", "correction", "message")
    show_table(header, ([problem[name] for name in header] for problem in answer["results"]))
    say(f"{answer['total']} found")


@codes.command("next")
@click.argument("parent")
@click.option(
    "--kind", default="", help="What to number: file, box, “accession 2010”, “document DP”."
)
@_dataset
@json_option
def next_(parent: str, kind: str, dataset: str, as_json: bool) -> None:
    """Give the next free code under a parent."""
    from archgraph.graph import codes

    answer = codes.next_code(current_store(), parent, kind, dataset)
    if as_json:
        show_json(answer)
    else:
        say(answer["code"])


@codes.command()
@click.argument("given", metavar="[CODE]...", nargs=-1)
@_dataset
@_country
@_archive
@json_option
def normalise(
    given: tuple[str, ...], dataset: str, country: str, archive: str, as_json: bool
) -> None:
    """Give the ISAD(G) form of the given codes, or of the store's."""
    from archgraph.graph import codes

    answer = codes.normalise(current_store(), given, dataset, country, archive)
    if as_json:
        show_json(answer)
    elif given:
        for result in answer["results"]:
            say(result["normalised"])
    else:
        show_table(("code", "normalised"), (list(result.values()) for result in answer["results"]))


COMMANDS: list[click.Command] = [codes]
