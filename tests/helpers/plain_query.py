"""The published plain SPARQL for the main question, asked of any place and days."""

import re
from pathlib import Path

from archgraph.examples.cookbook import cookbook

QUERY = next(recipe.query for recipe in cookbook() if recipe.name == "records-of-a-district")
FOR_VIRTUOSO = (
    Path(__file__).parents[2] / "docs/programmers/main-question-on-virtuoso.rq"
).read_text("utf-8")
_ALL_TIME = "0001-01-01/9999-12-31"


def by_sparql(store, place, when="", as_of="", query=QUERY):
    """The URIs that it finds."""
    return {uri for (uri,) in store.select(filled(query, place, when, as_of))}


def filled(query, place, when="", as_of=""):
    """`when` and `as_of` are as for the API: DAY/DAY, any, or nothing."""

    def bounds(days):
        days = _ALL_TIME if days == "any" else days
        return " ".join(f'"{day}T00:00:00"^^xsd:dateTime' for day in days.split("/"))

    query, replaced = re.subn(r'\("demo:.*\)', f'("{place}" {bounds(when or "any")})', query)
    assert replaced == query.count("UNDEF UNDEF") == 1
    return query.replace("UNDEF UNDEF", bounds(as_of)) if as_of else query
