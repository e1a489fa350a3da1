"""A stretch of time whose start and end may each be vague."""

from typing import Literal

from msgspec import Struct

from archgraph.dates.days import AFTER_ALL, BEFORE_ALL

Calendar = Literal["gregorian", "julian"]


class Period(Struct, frozen=True, order=True, array_like=True, gc=False):
    """Possibly holds from `first` to `last`, and certainly from `latest_start` to `earliest_end`.

    A blank start has `first == latest_start == BEFORE_ALL`: open, and certain. An unknown start
    has `first == BEFORE_ALL` and `latest_start == AFTER_ALL`: open, and only possible. The end
    mirrors that. Bounds are Gregorian whichever `calendar` the source used.
    """

    first: int = BEFORE_ALL
    latest_start: int = BEFORE_ALL
    earliest_end: int = AFTER_ALL
    last: int = AFTER_ALL
    # The source said "about" or "probably".
    approximate: bool = False
    calendar: Calendar = "gregorian"

    @property
    def blank_start(self) -> bool:
        return self.latest_start == BEFORE_ALL

    @property
    def blank_end(self) -> bool:
        return self.earliest_end == AFTER_ALL


ALWAYS = Period()
UNKNOWN = Period(BEFORE_ALL, AFTER_ALL, BEFORE_ALL, AFTER_ALL)
