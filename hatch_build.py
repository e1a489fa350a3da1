"""Gives the build its dependencies, less those that have no wheel for musl, where that is in use.

A requirement's marker can name a system and a processor, but not a C library. So on Alpine, pip
would try to compile them, and fail for want of Rust.
"""

from typing import Any

from hatchling.metadata.plugin.interface import MetadataHookInterface
from packaging import tags
from packaging.requirements import Requirement


class Dependencies(MetadataHookInterface):
    def update(self, metadata: dict[str, Any]) -> None:
        on_musl = any(tag.platform.startswith("musllinux") for tag in tags.sys_tags())
        left_out = self.config["not-on-musl"] if on_musl else []
        metadata["dependencies"] = [
            each for each in self.config["dependencies"] if Requirement(each).name not in left_out
        ]
