"""Which of a place's names stands for it, wherever one name has to do: the one rule for that."""

from collections.abc import Iterable

from archgraph.dates.days import AFTER_ALL
from archgraph.dates.period import ALWAYS
from archgraph.model.base import Statement
from archgraph.model.place import Appellation
from archgraph.settings import Settings


def main_name(names: Iterable[Appellation]) -> Appellation | None:
    """The present official name, or the last one. A variant never displaces it.

    >>> main_name([Appellation("Rowno", "pl"), Appellation("Рівне", "uk")]).text
    'Рівне'

    This looks at one place's own statements. The name on a given date, with acts applied and
    datasets pooled, is the index's `name_at`, which breaks ties by the same two orders.
    """
    latest: dict[str, Appellation] = {}
    for name in names:
        rival = latest.setdefault(name.lang, name)
        if rival is not name and _standing(name) > _standing(rival):
            latest[name.lang] = name

    def order(name: Appellation) -> tuple[object, ...]:
        end = name.period.last if name.period else AFTER_ALL
        return kind_order(name.name_kind), -end, bool(name.ended_by), language_order(name.lang)

    return min(latest.values(), key=order, default=None)


def kind_order(kind: str) -> int:
    """Least for an official name, then for a former one."""
    if kind == "official":
        return 0
    if kind == "former":
        return 1
    return 2


def language_order(
    tag: str, asked: str = "", default: str = Settings.language
) -> tuple[bool, bool, bool, bool, str]:
    """Least for the language that was asked for, then the default one, then none.

    English is most often a transcription, so it comes last unless it was asked for.
    """
    language = tag.partition("-")[0]
    unasked = bool(asked) and language != asked
    return unasked, language != default, language != "", language == "en", tag


def recency(statement: Statement) -> tuple[int, bool, int]:
    """Greatest for the latest. Of statements that end alike, a merely attested one loses."""
    period = statement.period or ALWAYS
    if statement.attested and period is ALWAYS:
        return statement.attested.last, False, statement.attested.first
    return period.last, not statement.ended_by, period.first


def _standing(name: Appellation) -> tuple[int, tuple[int, bool, int]]:
    return -kind_order(name.name_kind), recency(name)
