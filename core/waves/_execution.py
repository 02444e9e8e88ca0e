"""Where a job runs, and who hears of it. None of this changes its result."""

from collections.abc import Callable
from dataclasses import dataclass
from pathlib import Path

from fracscope.core.waves._results import WaveFit


@dataclass(frozen=True)
class Execution:
    # A Dask scheduler's address. Without one, shots run on this machine.
    scheduler: str | None = None
    # Where each iteration is saved. The same job, run again, resumes from there.
    folder: Path | None = None
    # Called on the job's thread with the result so far, after each iteration.
    watch: Callable[[WaveFit], None] | None = None


HERE = Execution()
