"""Which of the folders under a store's `generations` are kept, and deleting the rest."""

from pathlib import Path

from archgraph.store.files import hold, remove_tree
from archgraph.store.manifest import read_manifest

# Where version 0.1 built its drafts, and may have left one.
_OLD_DRAFT = "draft"
# Marks a generation that `rollback` must not return to, while a reader keeps it from being deleted.
_PRUNED = "pruned"


def finished_names(generations: Path) -> list[str]:
    found = (path.parent.name for path in generations.glob("*/manifest.json"))
    return sorted(name for name in found if name.isdigit())


def rollback_folder(live: Path) -> Path | None:
    """The generation that `rollback` would return to from this one, if it is there."""
    if not (name := read_manifest(live).previous):
        return None
    folder = live.with_name(name)
    is_kept = (folder / "manifest.json").exists() and not (folder / _PRUNED).exists()
    return folder if is_kept else None


def give_up_rollback(live: Path) -> None:
    """The next sweep that finds no reader there deletes the generation."""
    if folder := rollback_folder(live):
        (folder / _PRUNED).touch()


def sweep(generations: Path, live: str | None) -> None:
    """Delete what a killed writer left, and old generations that nobody reads any more."""
    keep = {generations / live, rollback_folder(generations / live)} if live else set()
    for folder in list(generations.glob("*")):
        # A store may be put into a folder that has things of its owner's under our names.
        if folder in keep or not (_is_number(folder.name) or folder.name == _OLD_DRAFT):
            continue
        # With no pointer, a finished generation may be all that is left of a damaged store.
        if live is None and (folder / "manifest.json").exists() and folder.name.isdigit():
            continue
        if retire(folder):
            remove_tree(folder)
    for cache in list(generations.parent.glob("cache/*")):
        if _is_number(cache.name) and not (generations / cache.name).exists():
            remove_tree(cache)


def retire(folder: Path) -> bool:
    """Delete a generation's manifest, unless a reader holds it. Whether the rest may go."""
    manifest = folder / "manifest.json"
    try:
        with manifest.open("rb") as file:
            if not hold(file, alone=True):
                return False
        manifest.unlink()
    except (FileNotFoundError, NotADirectoryError):
        pass
    except PermissionError:
        return False
    return True


def _is_number(name: str) -> bool:
    """As generations are numbered, with six digits or more."""
    return name.isdigit() and len(name) >= 6
