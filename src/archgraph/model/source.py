"""What statements cite: publications, archival records, pictures and normative acts."""

from typing import ClassVar, Literal

from archgraph.dates.period import Period
from archgraph.model.base import Entity, RecordRef, SourceRef, fingerprint, intern_field
from archgraph.model.uris import is_uri


class Source(Entity, frozen=True, kw_only=True):
    """A bibliographic description. Where a table gave only a line of text, that is the title."""

    KIND: ClassVar[str] = "source"

    source_kind: Literal["work", "part", "act", "picture", "archival"] = "work"
    title: str = ""
    subtitle: str = ""
    # The heading, such as "Грушевський М. С.", and the statement after the slash.
    author: str = ""
    responsibility: str = ""
    edition: str = ""
    published_in: str = ""
    publisher: str = ""
    year: str = ""
    extent: str = ""
    # Of a part: the whole, and where in it the part stands.
    within: SourceRef = ""
    volume: str = ""
    pages: str = ""
    url: str = ""
    record: RecordRef = ""
    # Of an act.
    issued: Period | None = None
    effective: Period | None = None

    def __post_init__(self) -> None:
        intern_field(self, "source_kind")

    @property
    def is_line_of_text(self) -> bool:
        """Whether citing its title makes this very source again."""
        return self == Source(
            id=id_of_line(self.title),
            dataset=self.dataset,
            title=self.title,
            url=self.title if is_uri(self.title) else "",
            source_kind="act" if self.source_kind == "act" else "work",
        )


def id_of_line(text: str) -> str:
    """The id of the source that is made where a line of text is cited."""
    return f"s-{fingerprint(text)}"
