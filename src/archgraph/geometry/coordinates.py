"""Latitudes and longitudes as people write them."""

import re
import unicodedata

from archgraph.errors import InvalidValueError
from archgraph.resources import any_of, data_table

# No position is written at such length, and longer text would only keep the patterns busy.
_LONGEST = 200
_WORDS = data_table(__file__, "words")
_SIDE_OF = {word: side for side, words in _WORDS["hemispheres"].items() for word in words.split()}
_UNITS = re.compile(
    any_of(_WORDS["degrees"] + _WORDS["smaller_units"]) + r"[^\W\d]*\.?|[°º˚′’'″”\":]"
)
_NUMBER = r"\d+(?:[.,]\d+)?"
_ANGLE = re.compile(rf"([^\d+-]*)([+-]?)\s*({_NUMBER})(?:\s+({_NUMBER}))?(?:\s+({_NUMBER}))?(\D*)")
_PLAIN = re.compile(r"[+-]?(?:\d+[.,]?\d*|[.,]\d+)(?:e[+-]?\d+)?")
_STARTS_A_POSITION = re.compile(
    rf"[-+−(]?\s*\d+\s*[.,;°\s]\s*[-+−]?(?:\d|{any_of(_WORDS['degrees'])})|[NS]\s*\d"
)
_POINT = re.compile(r"POINT ?\(([-+.\de]+) ([-+.\de]+)\)")


def is_position(text: str) -> bool:
    """Whether a text begins as coordinates do, and so is no name."""
    return _STARTS_A_POSITION.match(text) is not None


def _angle(text: str) -> tuple[float, str] | None:
    """Signed degrees, and the hemisphere if one is named."""
    plain = text.strip().lower()
    if _PLAIN.fullmatch(plain):
        return float(plain.replace(",", ".")), ""
    plain = unicodedata.normalize("NFKC", _UNITS.sub(" ", re.sub("[−–‐]", "-", plain)))
    if len(plain) > _LONGEST or not (found := _ANGLE.fullmatch(plain.strip())):
        return None
    word = re.sub(r"[\s.]", "", found[1] + found[6])
    degrees, *smaller = (float(n.replace(",", ".")) for n in found.groups()[2:5] if n)
    side = _SIDE_OF.get(word, "")
    split_twice = any(part % 1 for part in [degrees, *smaller][:-1])
    if (
        (word and not side)
        or (side and found[2] == "-")
        or split_twice
        or max(smaller, default=0) >= 60
    ):
        return None
    value = degrees + sum(part / 60**power for power, part in enumerate(smaller, 1))
    return (-value if found[2] == "-" or side in ("S", "W") else value), side


def _checked(angle: tuple[float, str] | None, text: str, name: str, sides: str, most: int) -> float:
    """The degrees, if the angle was read, names one of the `sides` or none, and is in range."""
    if angle is None or angle[1] not in sides:
        raise InvalidValueError(f"“{text[:60]}” is not a {name}, such as 50.62 or 50°37′{sides[0]}")
    if not -most <= angle[0] <= most:
        raise InvalidValueError(f"the {name} {angle[0]:g} is out of range: -{most} to {most}")
    return angle[0]


def parse_latitude(text: str) -> float:
    return _checked(_angle(text), text, "latitude", "NS", 90)


def parse_longitude(text: str) -> float:
    return _checked(_angle(text), text, "longitude", "EW", 180)


def parse_position(text: str) -> tuple[float, float]:
    """Latitude first, unless the hemispheres say otherwise. It must split in one way alone."""
    plain = text.strip().strip("()")
    cuts = list(re.finditer(r"\s*[,;/]\s*|\s+|(?<=[NSEW])(?=\d)", plain[:_LONGEST]))
    readings = []
    for cut in cuts:
        halves = plain[: cut.start()], plain[cut.end() :]
        if (
            (one := _angle(halves[0]))
            and (other := _angle(halves[1]))
            and bool(one[1]) == bool(other[1])
        ):
            # A comma with a space after it, or a semicolon, is surely no decimal comma.
            sure = len(cut[0].strip()) == 1 and cut[0] != ","
            sure = sure or all(_PLAIN.fullmatch(half) for half in halves)
            readings.append((sure, (other, one) if one[1] in ("E", "W") else (one, other)))
    found = {angles for sure, angles in readings if sure} or {angles for _, angles in readings}
    if len(found) != 1:
        raise InvalidValueError(
            f"“{text[:80]}” is not a latitude and a longitude, such as 50.62, 26.25"
        )
    lat, lon = found.pop()
    return _checked(lat, text, "latitude", "NS", 90), _checked(lon, text, "longitude", "EW", 180)


def decimal_degrees(value: float) -> str:
    """To a tenth of a millimetre, with no exponent and no trailing zeros."""
    return f"{round(value, 9) + 0.0:.9f}".rstrip("0").rstrip(".")


def point_wkt(lat: float, lon: float) -> str:
    return f"POINT ({decimal_degrees(lon)} {decimal_degrees(lat)})"


def point_of(wkt: str) -> tuple[float, float] | None:
    """The latitude and longitude, if this is a single point."""
    found = _POINT.fullmatch(wkt)
    try:
        return (float(found[2]), float(found[1])) if found else None
    except ValueError:
        return None
