"""Collects the N-Quads of one graph, and mints the nodes that its entities share."""

from archgraph.dates.period import Period
from archgraph.errors import InvalidValueError
from archgraph.model.base import fingerprint, uuid_of
from archgraph.model.uris import dataset_uri, is_uri, mint
from archgraph.rdf.periods import period_prefix, period_token, said_of
from archgraph.rdf.syntax import literal, term, valid_iri

# References repeat, but a national import has too many to remember them all.
_REMEMBERED_REFERENCES = 100_000


def facts(*pairs: tuple[str, str | None]) -> list[str]:
    """Predicates, by prefixed name, with their objects. One with no object is left out."""
    return [f"{term(name)} {value}" for name, value in pairs if value]


def typed(*classes: str) -> list[str]:
    return facts(*(("rdf:type", term(name)) for name in classes))


class GraphText:
    """Nodes are IRIs without brackets. What is said of one is a list of "predicate object"."""

    def __init__(self, base: str, dataset: str) -> None:
        if (valid := valid_iri(base)) is None or "#" in base:
            raise InvalidValueError(f"“{base}” cannot be the base of URIs")
        self.base = valid
        self.dataset = dataset
        self.name = valid_iri(dataset_uri(valid, dataset))
        self._end = f" <{self.name}> .\n"
        self._period_prefix = period_prefix(valid, dataset)
        self._lines: list[str] = []
        self._periods: dict[Period, str] = {}
        self._repositories: dict[str, str] = {}
        self._shared: set[str] = set()
        self._references: dict[tuple[str, str], str | None] = {}

    def say(self, node: str, said: list[str]) -> None:
        if said:
            start = f"<{node}> "
            self._lines.append(f"{start}{(self._end + start).join(said)}{self._end}")

    def take(self) -> str:
        """All that was said since the last call."""
        text = "".join(self._lines)
        self._lines.clear()
        return text

    def target(self, kind: str, reference: str) -> str | None:
        """The node that a reference names: the URI as given, or the one minted from the key."""
        if (node := self._references.get((kind, reference))) is None and reference:
            if len(self._references) > _REMEMBERED_REFERENCES:
                self._references.clear()
            node = valid_iri(reference) if is_uri(reference) else mint(self.base, kind, reference)
            self._references[kind, reference] = node
        return node

    def shared_node(self, word: str, content: object) -> str:
        """The one node of this dataset for all the things that have this content."""
        return f"{self.name}#{word}-{fingerprint(content)}"

    def is_new(self, node: str) -> bool:
        """Whether a node that several entities share is yet to be described. It is true once."""
        if node in self._shared:
            return False
        self._shared.add(node)
        return True

    def period(self, period: Period) -> str:
        if (node := self._periods.get(period)) is None:
            node = self._periods[period] = self._period_prefix + period_token(period)
            self.say(node, list(said_of(period)))
        return node

    def repository(self, name: str) -> str:
        """An archive. Its fragment `#holdings` is the material that it keeps."""
        if (node := self._repositories.get(name)) is None:
            node = f"{self.base}/repository/{uuid_of(f'{self.dataset}:{name}')}"
            self._repositories[name] = node
            said = typed("ag:Repository", "crm:E74_Group", "rico:CorporateBody") + facts(
                ("rdfs:label", literal(name)),
                ("rico:name", literal(name)),
                ("crm:P1_is_identified_by", f"<{node}#name>"),
            )
            self.say(node, said)
            called = facts(("crm:P190_has_symbolic_content", literal(name)))
            self.say(f"{node}#name", typed("crm:E41_Appellation") + called)
            kept = facts(("crm:P50_has_current_keeper", f"<{node}>"))
            self.say(f"{node}#holdings", typed("crm:E78_Curated_Holding") + kept)
        return node

    def enactment(self, act: str) -> str:
        """The event of an act's taking effect."""
        node = f"{act}-enactment" if "#" in act else f"{act}#enactment"
        if self.is_new(node):
            said = facts(("crm:P70i_is_documented_in", f"<{act}>"))
            self.say(node, typed("crm:E7_Activity") + said)
        return node
