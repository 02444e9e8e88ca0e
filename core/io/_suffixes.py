"""Which files to offer to read. It loads nothing heavy, since napari asks about every file."""

from pathlib import Path

SUFFIXES = (
    *(".csv", ".tsv", ".txt", ".dat", ".xlsx"),
    *(".xml", ".quakeml", ".qml"),
    *(".reloc", ".loc", ".pha", ".growclust_cat", ".hyp", ".zmap"),
)


def is_candidate(path: Path) -> bool:
    """Whether a file may be ours: not napari's own CSV, nor XML that is not QuakeML."""
    if path.suffix.lower() not in SUFFIXES:
        return False
    try:
        with path.open("rb") as file:
            head = file.read(4096).replace(b"\0", b"").lower()
    except OSError:
        return False
    if path.suffix.lower() in (".xml", ".qml"):
        return b"quakeml" in head
    return not head.startswith((b"index,axis-0", b"index,shape-type"))
