"""Commands that open the graph to others: SPARQL and the server."""

import json
import sys
from pathlib import Path

import click

from archgraph.cli.loading import run_import
from archgraph.cli.output import current_store, json_option, say, show_table, warnings_option
from archgraph.cli.upkeep import show_state

_RESULT_TYPES = {
    "json": ("application/sparql-results+json", "application/ld+json"),
    "xml": ("application/sparql-results+xml", "application/rdf+xml"),
    "csv": ("text/csv",),
    "tsv": ("text/tab-separated-values",),
    "turtle": ("text/turtle",),
    "ntriples": ("application/n-triples",),
}


@click.command()
@click.argument("query")
@click.option("--format", "kind", type=click.Choice(_RESULT_TYPES), help="Give the result as this.")
@json_option
def sparql(query: str, kind: str | None, as_json: bool) -> None:
    """Run a SPARQL query over all datasets. QUERY is its text, a file, or - for standard input."""
    from archgraph.graph.sparql import Endpoint, SparqlRequest

    if query == "-":
        query = sys.stdin.buffer.read().decode("utf-8-sig", "replace")
    elif "{" not in query and len(query) < 255 and Path(query).is_file():
        query = Path(query).read_text(encoding="utf-8-sig", errors="replace")
    kind = kind or ("json" if as_json else "")
    accept = _RESULT_TYPES[kind] if kind else (_RESULT_TYPES["json"][0], "text/turtle")
    store = current_store()
    generation, endpoint = store.current(), Endpoint(store.settings, store.folder)
    if generation.rdf_is_outdated():
        notice = "this store lacks the triples of this release; `archgraph upgrade` adds them"
        click.echo(f"warning: {notice}", err=True)
    try:
        answer = endpoint.query(generation.graph_folder, SparqlRequest(query, accept))
    finally:
        endpoint.close()
    if kind or answer.media_type == "text/turtle":
        print(answer.body.decode().rstrip("\r\n"))
    elif "boolean" in (result := json.loads(answer.body)):
        say(str(result["boolean"]).lower())
    else:
        names, rows = result["head"]["vars"], result["results"]["bindings"]
        show_table(names, ([row.get(name, {}).get("value") for name in names] for row in rows))
        say(f"{len(rows)} found")


@click.command()
@click.option("--host", default="127.0.0.1", show_default=True, help="The address to listen on.")
@click.option(
    "--port",
    type=click.IntRange(0, 65535),
    default=8000,
    show_default=True,
    help="The port to listen on.",
)
@click.option(
    "--z3950-port", type=click.IntRange(0, 65535), help="Also serve Z39.50, on this port."
)
def serve(host: str, port: int, z3950_port: int | None) -> None:
    """Serve the pages, the API, SPARQL and the linked data."""
    from archgraph.web import serving

    store = current_store()
    store.current()
    store.let_go()
    address, port = serving.free_address(host, port)
    shown = f"[{host}]" if ":" in host else host
    if z3950_port is not None:
        z3950_port = serving.free_address(host, z3950_port)[1]
        serving.start_z3950(store, address, z3950_port)
        print(f"Z39.50 at {shown}:{z3950_port}/Default", flush=True)
    serving.serve(
        store, address, port, lambda: print(f"Serving at http://{shown}:{port}/", flush=True)
    )


@click.command()
@click.argument("url")
@click.option(
    "--dataset", default="", help="The local dataset; by default, named after the address."
)
@click.option("--set", "oai_set", default="", help="OAI-PMH: only this set.")
@click.option(
    "--metadata-prefix", default="", help="OAI-PMH: by default EAD if offered, else oai_dc."
)
@click.option("--full", is_flag=True, help="Fetch everything, and not only what changed.")
@click.option("--skip-invalid", is_flag=True, help="Load the rest, and list what is left out.")
@warnings_option
@json_option
def harvest(
    url: str,
    dataset: str,
    oai_set: str,
    metadata_prefix: str,
    full: bool,
    skip_invalid: bool,
    all_warnings: bool,
    as_json: bool,
) -> None:
    """Pull another archgraph, or an OAI-PMH repository, into a dataset."""
    from archgraph.graph import harvesting

    asked = current_store(), url, dataset, oai_set, metadata_prefix, full, skip_invalid
    run_import(lambda: harvesting.harvest(*asked), as_json, all_warnings)


@click.command()
@click.option("--all", "everything", is_flag=True, help="Send every graph, changed or not.")
@json_option
def publish(everything: bool, as_json: bool) -> None:
    """Make the dumps now, and update the external SPARQL server if one is set."""
    from archgraph.graph import upkeep

    state = upkeep.publish(current_store(), everything)
    show_state(state, f"Made the dumps and sent {len(state['sent'])} graphs", as_json)


@click.command()
@click.argument("target", type=click.Path(path_type=Path, file_okay=False))
@json_option
def replicate(target: Path, as_json: bool) -> None:
    """Copy the store's present state into a folder, as a read replica or a backup."""
    from archgraph.graph import upkeep

    show_state(upkeep.replicate(current_store(), target), f"Copied to {target}", as_json)


COMMANDS = [sparql, serve, harvest, publish, replicate]
