"""The recipe for Poland on its real sources, without the slow steps that draw lands."""

import pytest
from msgspec.structs import replace

from archgraph.atlas.borrowing import plan_of
from archgraph.atlas.building import run_steps
from archgraph.atlas.downloads import gather_files
from archgraph.atlas.recipe import find_recipe, read_recipe
from archgraph.atlas.steps import LandsStep, NamesStep, StraysStep
from tests.atlas.test_steps import days


@pytest.fixture(scope="module")
def bench(corpus):
    folder, path = (corpus / "atlas/poland").parent, find_recipe("poland")
    if not (folder / "poland").exists():
        pytest.skip("the sources of the atlas of Poland are not there")
    recipe = read_recipe(path)
    steps = (s for s in recipe.steps if not isinstance(s, LandsStep | NamesStep | StraysStep))
    recipe = replace(recipe, steps=tuple(steps))
    plan = plan_of(recipe, path)
    files = gather_files(plan.recipe, path.parent, folder, True, "", plan.lenders)
    return run_steps(recipe, path, files)


def test_kalisz_passes_from_lodz_to_poznan_by_its_act(bench):
    old, new = sorted(bench.places["kalisz-powiat"].subordinations, key=days)
    assert (old.parent, days(old)[1]) == ("lodz-voivodeship", "1938-03-31")
    assert (new.parent, days(new)[0]) == ("poznan-voivodeship", "1938-04-01")
    assert "350" in bench.sources[new.began_by].title


def test_every_settlement_is_the_registers_and_keeps_its_key(bench):
    """A row of `towns.csv` with a wrong id would make one more place. `seats.csv` has 13."""
    today = [place for id_, place in bench.places.items() if bench.recipe.home_of(id_) == "prng"]
    assert sum(not place.level for place in today) == 43_989 + 13
    names = {(name.text, name.name_kind) for name in bench.places["bytom-953ef90a"].names}
    assert names == {("Bytom", "official"), ("Beuthen", "official")}


def test_every_parent_and_successor_is_a_known_place(bench):
    places = bench.places.values()
    named = {link.parent for place in places for link in place.subordinations}
    named |= {link.other for place in places for link in place.connections}
    # Ukraine's tables name its oblasts of today, which only its own atlas has.
    assert {id_ for id_ in named - bench.places.keys() if not id_.startswith("UA")} == set()


def test_an_uyezds_polish_name_is_no_surer_than_its_russian_one(bench):
    for id_ in bench.among(".*-uyezd.*"):
        official = [name for name in bench.places[id_].names if name.name_kind == "official"]
        if polish := [name.period for name in official if name.lang == "pl"]:
            life = bench.life(id_)
            assert [(each.first, each.last) for each in polish] == [(life.first, life.last)]
    names = {name.text: name.period for name in bench.places["kaliskyi-uyezd"].names}
    assert names["kaliski"] == names["Калишский"]
