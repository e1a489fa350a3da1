import pytest

from archgraph.errors import InvalidValueError
from archgraph.geometry.coordinates import (
    parse_latitude,
    parse_longitude,
    parse_position,
    point_of,
    point_wkt,
)


@pytest.mark.parametrize(
    "typed",
    [
        "56.3",
        "56,3",
        "56°18′N",
        "56°18'00\" N",
        "N 56 18",
        "56 град. 18 мин. С.Ш.",
        "56°18′ пн. ш.",
        "+56.3°",
    ],
)
def test_a_latitude_is_read_however_it_is_written(typed):
    assert parse_latitude(typed) == pytest.approx(56.3)


@pytest.mark.parametrize("typed", ["-38.5", "−38,5", "38°30′W", "38 град. 30 мин. З.Д.", "-38 30"])
def test_the_west_is_negative(typed):
    assert parse_longitude(typed) == -38.5


@pytest.mark.parametrize(
    "typed", ["91", "nan", "inf", "56°61′", "56°18′E", "north", "-56 S", "56.5 18", ""]
)
def test_what_is_no_latitude_is_refused(typed):
    with pytest.raises(InvalidValueError, match="latitude"):
        parse_latitude(typed)


@pytest.mark.parametrize(
    "typed",
    [
        "56.3,38.5",
        "56.3, 38.5",
        "56,3; 38,5",
        "56,3 38,5",
        "38°30′E 56°18′N",
        "56 град. 18 мин. С.Ш., 38 град. 30 мин. В.Д",
    ],
)
def test_a_position_has_its_latitude_first_unless_it_says_otherwise(typed):
    assert parse_position(typed) == pytest.approx((56.3, 38.5))


@pytest.mark.parametrize("typed", ["56.3", "56,3,38", "56.3, 181"])
def test_a_doubtful_position_is_not_guessed(typed):
    with pytest.raises(InvalidValueError):
        parse_position(typed)


def test_a_point_survives_its_wkt():
    assert point_of(point_wkt(-0.00001, 180)) == (-0.00001, 180)
