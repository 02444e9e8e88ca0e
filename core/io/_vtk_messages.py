"""VTK reports a failure in its log and goes on; here it becomes something to act on."""

import warnings
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import Any


@contextmanager
def vtk_errors() -> Iterator[list[str]]:
    """A list that holds VTK's complaints once the block has ended. None is printed."""
    import pyvista

    errors: list[str] = []
    catcher = pyvista.VtkErrorCatcher(send_to_logging=False)
    with pyvista.vtk_verbosity("off"), catcher, warnings.catch_warnings():
        warnings.filterwarnings("ignore", "The VTK reader")  # the same, from PyVista
        yield errors
    errors += map(str, catcher.events)


def save_vtk(mesh: Any, path: Path) -> None:
    with vtk_errors() as errors:
        mesh.save(path)
    if errors or not path.exists():
        raise OSError("the disk may be full or protected")
