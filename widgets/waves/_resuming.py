"""Where the window keeps the iterations of unfinished jobs."""

import dataclasses
import hashlib
import time
from contextlib import suppress
from pathlib import Path
from typing import Any

from fracscope.core._files import state_folder
from fracscope.core.data._region import Region

_KEPT_S = 30 * 86400


def folder_for(inputs: tuple[Any, ...], parameters: Any, region: Region | None) -> Path:
    """One for each job, so that finishing a quick trial does not cost a long run that waits."""
    settings = dataclasses.replace(parameters, memory=None)  # which does not change the result
    job = repr(([dataset.name for dataset in inputs], settings, region is None))
    return state_folder() / "waves" / hashlib.sha256(job.encode()).hexdigest()[:16]


def clear_away(finished: Path) -> None:
    """Discard a finished job's iterations, and those that nobody has come back to."""
    from fracscope.core.waves._journal import discard

    with suppress(OSError):
        for folder in finished.parent.iterdir():
            if folder == finished or time.time() - folder.stat().st_mtime > _KEPT_S:
                discard(folder)
