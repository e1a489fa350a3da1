"""Fixtures that the whole suite shares."""

from pathlib import Path

import pytest
from hypothesis import HealthCheck, settings

settings.register_profile(
    "seeded",
    derandomize=True,
    database=None,
    deadline=None,
    suppress_health_check=[HealthCheck.too_slow],
)
settings.load_profile("seeded")

ROOT = Path(__file__).parent.parent


def _beside_the_checkout(name):
    folder = ROOT.parent / "shared" / name
    if not folder.is_dir():
        pytest.skip(f"needs other people's files in {folder}, which the project does not ship")
    return folder


@pytest.fixture(scope="session")
def corpus():
    """Real files made by other people."""
    return _beside_the_checkout("corpus")


@pytest.fixture(scope="session")
def specs():
    """Official vocabularies and schemas."""
    return _beside_the_checkout("specs")


@pytest.fixture(scope="session")
def cases():
    """Small worked cases with their right answers."""
    return ROOT / "tests" / "cases"
