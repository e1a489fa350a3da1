"""What the person importing can say about files that do not say it themselves."""

from dataclasses import dataclass, field

from archgraph.formats.ignored import Ignored
from archgraph.formats.mapping import ColumnMapping


def _option(purpose: str, flag: str = "") -> str:
    return field(default="", metadata={"help": purpose, "flag": flag})


@dataclass(frozen=True)
class ReadOptions:
    """Each field is an option of `archgraph import`. Empty means "work it out"."""

    encoding: str = _option("Encoding of text files, such as cp1251.")
    date_order: str = _option("Order of slashed dates: dmy or mdy.")
    lang: str = _option("Language of names that do not state one.")
    repository: str = _option("The archive, for records that do not name one.")
    audience: str = _option("“internal” also publishes what is hidden or marked so.")
    id_property: str = _option("The property that identifies a feature.")
    name_property: str = _option("The property with the name.")
    parent_property: str = _option("The property with the parent's id or name.")
    type_property: str = _option("The property with the type.")
    from_property: str = _option("The property with the start date.")
    to_property: str = _option("The property with the end date.")
    date_property: str = _option("The property with the date of attestation.")
    place_type: str = _option("The type of every feature, or of places that state none.", "type")
    level: str = _option("The level, 0 to 5, of every feature, or of places that state none.")
    attested: str = _option("The date that a map, or an undated list of places, shows.")
    start: str = _option("The first date on which the map may be right.", "from")
    end: str = _option("The last date on which the map may be right.", "to")
    only: str = _option("GeoNames: feature classes, as P,A. Wikidata: places, persons or classes.")
    country: str = _option("The countries to read, as UA,PL or Q212.")
    languages: str = _option("The languages of the names to keep, as uk,pl.")
    # From --mapping, --column, --sheet and the like, which the command puts together.
    mapping: ColumnMapping = field(default_factory=ColumnMapping, hash=False, kw_only=True)
    # What the dataset's earlier imports left out. The import fills it in, and readers add to it.
    ignored: Ignored = field(default_factory=Ignored, compare=False, repr=False, kw_only=True)
