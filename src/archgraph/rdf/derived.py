"""The statements that follow from all that is loaded, which spare SPARQL users the reasoning."""

from collections.abc import Iterable, Iterator

from archgraph.dates.spans import Span
from archgraph.model.resolution import Resolution, ResolvedLink
from archgraph.model.uris import mint
from archgraph.rdf.patterns import concerns
from archgraph.rdf.syntax import TRUE, boolean, literal, moment, valid_iri
from archgraph.rdf.writing import GraphText, facts, typed


def say_derived(graph: GraphText, kind: str, key: str, uri: str, resolution: Resolution) -> None:
    minted = mint(graph.base, kind, key)
    node = valid_iri(uri) or minted
    graph.say(node, _links("owl:sameAs", resolution.same))
    for place in filter(None, map(valid_iri, resolution.places)):
        if kind == "tagging":
            graph.say(node, _links("ag:place", [place]))
        if record := valid_iri(resolution.record) if kind == "tagging" else node:
            graph.say(record, concerns(place))
    broader: dict[str, dict[str, None]] = {}
    for link in resolution.links:
        _say_link(graph, f"{minted}#subordination-{link.statement}", link)
        if link.latest and link.possible:
            for child in [node] if kind == "place" else filter(None, map(valid_iri, link.children)):
                parents = (parent for parent in link.parents if parent not in link.children)
                broader.setdefault(child, {}).update(dict.fromkeys(parents))
    for child, above in broader.items():
        graph.say(child, _links("skos:broader", above))


def _say_link(graph: GraphText, statement: str, link: ResolvedLink) -> None:
    if not link.parents:
        graph.say(statement, facts(("ag:parentNotLoaded", TRUE)))
    if not link.possible:
        graph.say(statement, facts(("ag:neverHolds", TRUE)))
    ends = _links("ag:child", link.children) + _links("ag:parent", link.parents)
    for number, (possible, certain) in enumerate(_spans(link)):
        said = ends + facts(
            ("ag:firstDay", moment(possible[0])),
            ("ag:lastDay", moment(possible[1])),
            ("ag:certain", boolean(certain is not None)),
            ("ag:firstCertainDay", certain and moment(certain[0])),
            ("ag:lastCertainDay", certain and moment(certain[1])),
        )
        if number == 0 and len(link.possible) == 1:
            graph.say(statement, said)
        else:
            span = f"{statement}-span-{number + 1}"
            graph.say(statement, _links("ag:span", [span]))
            graph.say(
                span, typed("ag:Span") + facts(("ag:relation", literal(link.relation))) + said
            )


def _spans(link: ResolvedLink) -> Iterator[tuple[Span, Span | None]]:
    """Possible days, each run with at most one certain run. A further certain run stands alone."""
    for first, last in link.possible:
        certain = [span for span in link.certain if span[0] <= last and first <= span[1]]
        yield (first, last), certain[0] if certain else None
        yield from ((span, span) for span in certain[1:])


def _links(name: str, uris: Iterable[str]) -> list[str]:
    return facts(*((name, f"<{node}>") for uri in uris if (node := valid_iri(uri))))
