"""The SPARQL cookbook: example queries, each with the question that it answers."""

import re
from functools import cache
from importlib.resources import files

from archgraph.answers import Answer
from archgraph.examples.samples import samples
from archgraph.graph.questions import Graph


def cookbook(graph: Graph | None = None) -> list[Answer]:
    """The example queries, about that graph's data or else about the demonstration data.

    The main question comes first, unless no place is loaded for it to ask about.
    """
    if graph is None:
        return _recipes()
    graph = graph._pinned()
    index = graph._index()
    if "cookbook" not in index.memo:
        ours = samples(graph, index)
        # The longest first, as one constant may be the start of another.
        constants = "|".join(map(re.escape, sorted(ours, key=len, reverse=True))) or "(?!)"
        recipes = [
            Answer(recipe, query=re.sub(constants, lambda found: ours[found[0]], recipe.query))
            for recipe in _recipes()
        ]
        if not index.gazetteer.size:
            recipes.sort(key=lambda recipe: recipe.name != "words-in-records")
        index.memo["cookbook"] = recipes
    found: list[Answer] = index.memo["cookbook"]
    return found


@cache
def _recipes() -> list[Answer]:
    """Each query's first line is the question that it answers. Those that use `ask:` lead."""
    recipes = []
    for file in (files(__package__) / "queries").iterdir():
        query = file.read_text("utf-8")
        question = query.partition("\n")[0].removeprefix("# ")
        recipes.append(Answer(name=file.name.removesuffix(".rq"), question=question, query=query))
    return sorted(
        recipes, key=lambda r: ("main-question" not in r.name, "ask:" not in r.query, r.name)
    )
