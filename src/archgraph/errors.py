"""The errors that a user can cause. Each message stands alone, without a traceback."""

from collections.abc import Mapping, Sequence
from typing import Any


class ArchgraphError(Exception):
    """The base of every error that archgraph raises on purpose."""


class InvalidValueError(ArchgraphError, ValueError):
    """A date, code, position or other single value cannot be read."""


class UnreadableFileError(ArchgraphError):
    """A file cannot be read any further. The caller knows its name."""

    def __init__(self, message: str, line: int | None = None) -> None:
        super().__init__(message)
        self.line = line


class RequestError(ArchgraphError):
    """A question or command is wrong as asked."""

    status = 400

    def document(self) -> dict[str, Any]:
        """The error as an RFC 9457 problem document."""
        from http import HTTPStatus

        title = HTTPStatus(self.status).phrase
        return {"type": "about:blank", "title": title, "status": self.status, "detail": str(self)}


class NotFoundError(RequestError):
    """A request names something that is not loaded."""

    status = 404


class AmbiguousError(RequestError):
    """A name fits several places or persons equally well; `candidates` lists them."""

    def __init__(self, message: str, candidates: Sequence[Mapping[str, Any]]) -> None:
        super().__init__(message)
        self.candidates = candidates

    def document(self) -> dict[str, Any]:
        return super().document() | {"candidates": self.candidates}


class RefusedError(ArchgraphError):
    """Data was refused and the store is unchanged; `report` lists the problems."""

    def __init__(self, message: str, report: Mapping[str, Any]) -> None:
        super().__init__(message)
        self.report = report


class StoreError(ArchgraphError):
    """A store cannot be opened or written."""
