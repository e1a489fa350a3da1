"""The published plain SPARQL for the main question, asked of any place and days."""

import re
from functools import lru_cache
from pathlib import Path

from archgraph.examples.cookbook import cookbook
from archgraph.rdf.vocabulary import PREFIXES
from archgraph.store.triples import open_graph

QUERY = next(recipe.query for recipe in cookbook() if recipe.name == "records-of-a-district")
FOR_VIRTUOSO = (
    Path(__file__).parents[2] / "docs/programmers/main-question-on-virtuoso.rq"
).read_text("utf-8")
_ALL_TIME = "0001-01-01/9999-12-31"
# A test asks one generation hundreds of times, and opening it takes as long as a query.
_opened = lru_cache(maxsize=1)(open_graph)


def by_sparql(store, place, when="", as_of="", query=QUERY):
    """The URIs that it finds."""
    graph = _opened(store.opened.current().graph_folder)
    text = filled(query, place, when, as_of)
    rows = graph.query(text, use_default_graph_as_union=True, prefixes=dict(PREFIXES))
    return {row[0].value for row in rows}


def filled(query, place, when="", as_of=""):
    """`when` and `as_of` are as for the API: DAY/DAY, any, or nothing."""

    def bounds(days):
        days = _ALL_TIME if days == "any" else days
        return " ".join(f'"{day}T00:00:00"^^xsd:dateTime' for day in days.split("/"))

    query, replaced = re.subn(r'\("demo:.*\)', f'("{place}" {bounds(when or "any")})', query)
    assert replaced == query.count("UNDEF UNDEF") == 1
    return query.replace("UNDEF UNDEF", bounds(as_of)) if as_of else query
