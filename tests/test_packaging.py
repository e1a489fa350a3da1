"""What is installed where."""

from pathlib import Path

import pytest
from hatchling.metadata.core import ProjectMetadata
from hatchling.plugin.manager import PluginManager
from packaging import tags
from packaging.requirements import Requirement


@pytest.mark.parametrize(
    ("system", "machine", "wheels", "has_shacl"),
    [
        ("linux", "x86_64", "manylinux_2_28_x86_64", True),
        ("linux", "x86_64", "musllinux_1_2_x86_64", False),
        ("linux", "aarch64", "manylinux_2_28_aarch64", False),
        ("win32", "AMD64", "win_amd64", True),
        ("win32", "ARM64", "win_arm64", False),
        ("darwin", "arm64", "macosx_14_0_arm64", True),
    ],
)
def test_the_fast_shacl_engine_is_required_only_where_it_has_a_wheel(
    monkeypatch, system, machine, wheels, has_shacl
):
    monkeypatch.setattr(tags, "sys_tags", lambda: [tags.Tag("cp311", "cp311", wheels)])
    project = ProjectMetadata(str(Path(__file__).parent.parent), PluginManager())
    there = {"sys_platform": system, "platform_machine": machine}
    required = {
        each.name
        for each in map(Requirement, project.core.dependencies)
        if not each.marker or each.marker.evaluate(there)
    }
    assert ("shacl" in required) == has_shacl
    assert {"pyshacl", "pyoxigraph"} <= required
