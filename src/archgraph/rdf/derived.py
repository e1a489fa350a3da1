"""The statements that follow from all that is loaded, which spare SPARQL users the reasoning."""

from collections.abc import Iterable, Iterator

from archgraph.dates.spans import Span
from archgraph.model.resolution import Resolution, ResolvedLink
from archgraph.model.uris import mint
from archgraph.rdf.patterns.records import concerns
from archgraph.rdf.syntax import TRUE, boolean, literal, moment, term, valid_iri
from archgraph.rdf.writing import GraphText, facts, typed


def say_derived(graph: GraphText, kind: str, key: str, uri: str, resolution: Resolution) -> None:
    """Write the triples of one entity's resolution."""
    minted = mint(graph.base, kind, key)
    node = valid_iri(uri) or minted
    graph.say(node, _links("owl:sameAs", resolution.same))
    if resolution.above or resolution.heirs:
        _say_spells(graph, minted, [node, *resolution.same], resolution)
    if kind == "record":
        _say_taken(graph, minted, node, resolution)
    elif kind == "tagging":
        _say_tagged(graph, node, resolution)
    broader: dict[str, dict[str, None]] = {}
    for link in resolution.links:
        _say_link(graph, f"{minted}#subordination-{link.statement}", link)
        if link.latest and link.possible:
            children = [node] if kind == "place" else _nodes(link.children)
            for child in children:
                parents = (parent for parent in link.parents if parent not in link.children)
                broader.setdefault(child, {}).update(dict.fromkeys(parents))
    for child, above in broader.items():
        graph.say(child, _links("skos:broader", above) + _links("crm:P89_falls_within", above))


def _say_spells(graph: GraphText, minted: str, places: list[str], resolution: Resolution) -> None:
    """A place's ancestors and heirs, each run of days being a node.

    All the units that stood under one ancestor on the same days share the node.
    """
    descendants = _links("ag:descendant", places)
    for spell in resolution.above:
        # Like all other fragments, this one must outlast a change of the base.
        ancestors = [uri.removeprefix(graph.base) for uri in spell.places]
        node = graph.shared_node("ancestry", (ancestors, spell.relation, spell.first, spell.last))
        if graph.is_new(node):
            said = typed("ag:Ancestry") + _links("ag:ancestor", spell.places)
            said += facts(("ag:relation", literal(spell.relation))) + _days(spell.first, spell.last)
            graph.say(node, said)
        graph.say(node, descendants)
    for number, spell in enumerate(resolution.heirs, 1):
        said = _links("ag:ended", places) + _links("ag:heir", spell.places)
        said += _days(spell.first, spell.last)
        graph.say(f"{minted}#succession-{number}", typed("ag:Succession") + said)


def _say_taken(graph: GraphText, minted: str, record: str, resolution: Resolution) -> None:
    """Places that a record names indirectly, and what it takes from above and from its words."""
    said = [each for place in _nodes(resolution.places) for each in concerns(place)]
    said += _links("ag:inheritedPlace", resolution.inherited_places)
    said += _links("ag:describedIn", resolution.described_in)
    for name, ids in (("ag:confession", resolution.confessions), ("ag:genre", resolution.genres)):
        said += [f"{term(name)} {term(f'{name}-{each}')}" for each in ids]
    for name, fragment, spells in (
        ("ag:outranked", "outranked", resolution.outranked),
        ("ag:outrankedAsOf", "outranked-as-of", resolution.outranked_as_of),
    ):
        for number, spell in enumerate(spells, 1):
            node = f"{minted}#{fragment}-{number}"
            said += _links(name, [node])
            graph.say(node, _links("ag:notUnder", spell.places) + _days(spell.first, spell.last))
    for number, (first, last) in enumerate(resolution.inherited_periods, 1):
        # Not the shared node of a period: these triples come and go with this record's alone.
        dates = f"{minted}#inherited-dates-{number}"
        said += _links("ag:inheritedDates", [dates])
        graph.say(dates, _days(first, last))
    graph.say(record, said)


def _say_tagged(graph: GraphText, tagging: str, resolution: Resolution) -> None:
    """The record and the place of a tagging that names either of them indirectly."""
    # Not `ag:record`, which the tagging may say itself: it would go when this does.
    ends = _links("ag:foundRecord", [resolution.record]) + _links("ag:place", resolution.places)
    graph.say(tagging, ends)
    if resolution.role == "main" and (record := valid_iri(resolution.record)):
        for place in _nodes(resolution.places):
            graph.say(record, concerns(place))


def _days(first: int, last: int) -> list[str]:
    return facts(("ag:firstDay", moment(first)), ("ag:lastDay", moment(last)))


def _say_link(graph: GraphText, statement: str, link: ResolvedLink) -> None:
    """The ends and real days of a subordination. Several runs of days get a node each."""
    if not link.parents:
        graph.say(statement, facts(("ag:parentNotLoaded", TRUE)))
    if not link.possible:
        graph.say(statement, facts(("ag:neverHolds", TRUE)))
    ends = _links("ag:child", link.children) + _links("ag:parent", link.parents)
    for number, (possible, certain) in enumerate(_spans(link)):
        said = ends + _days(*possible)
        said += facts(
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
    return [f"{term(name)} <{node}>" for node in _nodes(uris)]


def _nodes(uris: Iterable[str]) -> Iterator[str]:
    return filter(None, map(valid_iri, uris))
