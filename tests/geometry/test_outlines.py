import pytest
import shapely

from archgraph.errors import InvalidValueError
from archgraph.geometry.distances import km_between, km_to_border, km_to_outline
from archgraph.geometry.outlines import centre, clean_wkt


@pytest.mark.parametrize("ring", ["0 0, 2 2, 2 0, 0 2, 0 0", "0 0, 2 0, 2 1, 0 1"])
def test_a_crossed_or_open_ring_is_repaired_with_a_warning(ring):
    wkt, warning = clean_wkt(f"POLYGON (({ring}))")
    assert (shapely.from_wkt(wkt).area, "repaired" in warning) == (2, True)
    assert clean_wkt(wkt) == (wkt, "")


@pytest.mark.parametrize(
    "typed",
    [
        "POLYGON ((170 0, -170 0, -170 10, 170 10, 170 0))",
        "BOX(170 0, -170 10)",
        "ENVELOPE(170, -170, 10, 0)",
    ],
)
def test_an_outline_may_cross_the_antimeridian(typed):
    wkt, warning = clean_wkt(typed)
    assert (shapely.from_wkt(wkt).area, warning) == (200, "")
    assert km_to_outline(5, 179, wkt) == km_to_outline(5, -179, wkt) == 0


@pytest.mark.parametrize(
    "typed",
    ["POINT (200 0)", "POINT (nan nan)", "POINT EMPTY", "a square", "GEOMETRYCOLLECTION (" * 5000],
    ids=lambda typed: typed[:20],
)
def test_what_is_no_place_on_earth_is_refused(typed):
    with pytest.raises(InvalidValueError):
        clean_wkt(typed)


def test_distances_are_on_the_ellipsoid():
    # A degree of the meridian is shorter at the equator than at the pole.
    assert km_between(0, 0, 1, 0) == pytest.approx(110.574, abs=0.001)
    assert km_between(89, 0, 90, 0) == pytest.approx(111.694, abs=0.001)


def test_a_hole_is_outside():
    wkt = "POLYGON ((-3 -3, 3 -3, 3 3, -3 3, -3 -3), (-1 -1, 1 -1, 1 1, -1 1, -1 -1))"
    assert km_to_outline(0, 0, wkt) == pytest.approx(111, abs=0.5)
    assert km_to_border(0, 2.5, wkt) == pytest.approx(55.7, abs=0.1)
    assert km_to_outline(*centre(wkt), wkt) == 0
