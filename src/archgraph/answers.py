"""The shape of every answer."""

from typing import Any


class Answer(dict[str, Any]):
    """The JSON object that the matching route returns. `answer.total` is `answer["total"]`."""

    __slots__ = ()

    def __getattr__(self, name: str) -> Any:
        try:
            return self[name]
        except KeyError:
            raise AttributeError(name) from None
