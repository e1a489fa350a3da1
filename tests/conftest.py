"""Fixtures that the whole suite shares."""

import os
import re
import shlex
import shutil
import tempfile
from collections import Counter
from functools import partial
from pathlib import Path

import pytest
from hypothesis import HealthCheck, settings

from tests.helpers.region import load_region
from tests.helpers.stores import TriedStore

settings.register_profile(
    "seeded",
    derandomize=True,
    database=None,
    deadline=None,
    suppress_health_check=[HealthCheck.too_slow],
)
settings.load_profile("seeded")

ROOT = Path(__file__).parent.parent
_NEEDS_FILES = "needs other people's files: "
_MEMORY = Path("/dev/shm")
# Several times what the tests hold there at once. A container often has only 64 MB.
_MEMORY_NEEDED = 4 * 2**30


@pytest.hookimpl(tryfirst=True)
def pytest_configure(config):
    """Stores are made in memory where that is possible. On a disk, half their time is waiting.

    `--basetemp DIR` puts them on a disk, and keeps them to be looked at.
    """
    has_space = os.access(_MEMORY, os.W_OK) and shutil.disk_usage(_MEMORY).free > _MEMORY_NEEDED
    if has_space and not config.option.basetemp:
        config.option.basetemp = tempfile.mkdtemp(prefix="archgraph-tests-", dir=_MEMORY)
        config.add_cleanup(partial(shutil.rmtree, config.option.basetemp, ignore_errors=True))


@pytest.fixture
def tmp_path(tmp_path):
    """In memory it is emptied after its test. The folder stays, so no other test gets its name."""
    yield tmp_path
    if _MEMORY in tmp_path.parents:
        shutil.rmtree(tmp_path, ignore_errors=True)
        tmp_path.mkdir(exist_ok=True)


def pytest_terminal_summary(terminalreporter):
    """A line for each reason to skip, where pytest's own `-rs` has one for each test."""
    counts, folders = Counter(), set()
    for report in terminalreporter.stats.get("skipped", ()):
        reason = report.longrepr[2].removeprefix("Skipped: ")
        if reason.startswith(_NEEDS_FILES):
            folders.add(reason.removeprefix(_NEEDS_FILES))
            reason = _NEEDS_FILES
        counts[reason] += 1
    if counts:
        terminalreporter.section("skipped; see 'Tests that skip' in CONTRIBUTING.md")
    for reason, count in counts.most_common():
        named = ", ".join(sorted(folders)) if reason == _NEEDS_FILES else ""
        terminalreporter.line(f"{count:4}  {reason}{named}")


class OtherPeoplesFiles:
    """Folders beside the checkout. `files / "ead/a.xml"` skips the test if there is no `ead`."""

    def __init__(self, name):
        self._folder = ROOT.parent / "shared" / name

    def __truediv__(self, path):
        if not (needed := self._folder / Path(path).parts[0]).exists():
            pytest.skip(f"{_NEEDS_FILES}{self._folder.name}/{needed.name}")
        return self._folder / path


@pytest.fixture(scope="session")
def corpus():
    """Real files made by other people."""
    return OtherPeoplesFiles("corpus")


@pytest.fixture(scope="session")
def specs():
    """Official vocabularies and schemas."""
    return OtherPeoplesFiles("specs")


@pytest.fixture(scope="session")
def cases():
    """Small worked cases with their right answers."""
    return ROOT / "tests" / "cases"


@pytest.fixture
def store(tmp_path):
    """An empty store, with means to load text into it and to run commands on it."""
    return TriedStore(tmp_path / "store")


@pytest.fixture(scope="session")
def demo(tmp_path_factory):
    """Real histories with their gaps, and invented records. Tests must not change it."""
    tried = TriedStore(tmp_path_factory.mktemp("demo") / "store")
    tried.ok("import", ROOT / "tests" / "cases" / "demo", "--dataset", "demo")
    return tried


@pytest.fixture(scope="session")
def first_run(tmp_path_factory):
    """`data/`, loaded by the very command of `make run`. Tests must not change it."""
    (options,) = re.findall(r"archgraph import data (.*)", (ROOT / "Makefile").read_text())
    tried = TriedStore(tmp_path_factory.mktemp("first-run") / "store")
    tried.imported = tried.run("import", ROOT / "data", *shlex.split(options))
    return tried


@pytest.fixture(scope="session")
def rivne(tmp_path_factory, corpus):
    """The State Archive of Rivne Oblast's metrical books. Tests must not change it."""
    tried = TriedStore(tmp_path_factory.mktemp("rivne") / "store")
    tables = (corpus / "rivne" / name for name in ("places.csv", "records.csv"))
    tried.report = tried.json("import", *tables, "--dataset", "rivne", "--skip-invalid")
    return tried


@pytest.fixture(scope="session")
def region(tmp_path_factory):
    """The invented region of `helpers/region.py`. Tests must not change it."""
    return load_region(TriedStore(tmp_path_factory.mktemp("region") / "store"))
