"""Recognising a project's folder. It loads nothing heavy, since napari asks about every folder."""

from pathlib import Path

MANIFEST = "project.json"


def project_folder(path: Path) -> Path | None:
    """The project that a folder or its manifest is; None if it is none."""
    folder = path.parent if path.name == MANIFEST else path
    try:
        with (folder / MANIFEST).open("rb") as file:
            return folder if b"fracscope-project" in file.read() else None
    except OSError:
        return None
