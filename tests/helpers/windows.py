"""Windows' rules on Linux: nothing that is open or mapped may be renamed, replaced or deleted."""

import errno
import os
from contextlib import suppress
from pathlib import Path

from archgraph.index.arrays import bundle
from archgraph.store import sweeping


def _family(pid):
    """A process and all its descendants."""
    yield pid
    for task in Path(f"/proc/{pid}/task").glob("*"):
        with suppress(OSError):
            for child in (task / "children").read_bytes().split():
                yield from _family(int(child))


def _files_in_use():
    """All that this process and its descendants have open or mapped. Each path ends a line."""
    listed = []
    for pid in _family(os.getpid()):
        with suppress(OSError):
            for descriptor in os.scandir(f"/proc/{pid}/fd"):
                with suppress(OSError):
                    listed.append(os.readlink(descriptor) + "\n")  # noqa: PTH115
            listed.append(Path(f"/proc/{pid}/maps").read_text("utf-8"))
    return "".join(listed)


def impose_rules(monkeypatch):
    """Gives the list that the refused paths are added to."""
    refused = []

    def guarded(name, paths):
        real = getattr(os, name)

        def call(*arguments, **options):
            folder = options.get("dir_fd")
            start = Path("." if folder is None else f"/proc/self/fd/{folder}").resolve()
            used = _files_in_use()
            for path in ((start / each).absolute() for each in arguments[:paths]):
                if f"{path}\n" in used or f"{path}/" in used:
                    refused.append(path)
                    raise PermissionError(errno.EACCES, "it is in use", str(path))
            return real(*arguments, **options)

        monkeypatch.setattr(os, name, call)

    for name, paths in (("rename", 2), ("replace", 2), ("unlink", 1), ("remove", 1)):
        guarded(name, paths)
    # There are no advisory locks, and in a store of real size the index's files are mapped.
    monkeypatch.setattr(sweeping, "hold", lambda file, alone=False: True)
    monkeypatch.setattr(bundle, "MAPPED_FROM_BYTES", 1)
    return refused
