"""Pages about the data itself: datasets, dumps, SPARQL, the ontology and the API."""

from typing import Any

from flask import render_template, request
from flask.typing import ResponseReturnValue

from archgraph.answers import Answer
from archgraph.examples.cookbook import cookbook
from archgraph.graph.sparql import SparqlError
from archgraph.publishing.datasets import describe_dataset
from archgraph.web.context import generation, graph
from archgraph.web.pages.query_results import MOST_ROWS, run_query
from archgraph.web.pages.rendering import blueprint


@blueprint.get("/datasets")
def datasets() -> str:
    return render_template("datasets.html", datasets=graph().datasets().results)


def dataset_page(name: str) -> str:
    from archgraph.publishing.dumps import dump_files

    files = dump_files(generation(), name, make=False)
    return render_template(
        "dataset.html", dataset=describe_dataset(generation(), name), files=files
    )


def dumps_page(listing: Answer) -> str:
    return render_template("dumps.html", listing=listing)


def ontology_page() -> str:
    from archgraph.rdf.vocabulary import PREFIXES, terms

    return render_template("ontology.html", terms=terms(), namespace=PREFIXES["ag"])


def shapes_page(turtle: str) -> str:
    return render_template("shapes.html", turtle=turtle)


@blueprint.get("/developers")
def api() -> str:
    from archgraph.web.openapi import description

    return render_template("api.html", api=description(request.url_root))


@blueprint.get("/query")
def query_page() -> ResponseReturnValue:
    """The SPARQL form, and its results as a table and on a map."""
    recipes = cookbook(graph())
    chosen = next((each.query for each in recipes if each.name == request.args.get("example")), "")
    text = request.args.get("query") or chosen
    shown: dict[str, Any] = {}
    status = 200
    if text:
        try:
            shown = run_query(text)
        except SparqlError as refusal:
            shown["refusal"], status = str(refusal), refusal.status
    page = render_template(
        "sparql.html",
        query=text or recipes[0].query,
        cookbook=recipes,
        outdated=generation().rdf_is_outdated(),
        most=MOST_ROWS,
        base=generation().base,
        **shown,
    )
    return page, status
