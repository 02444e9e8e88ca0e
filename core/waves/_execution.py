"""Where a job runs, and who hears of it. None of this changes its result."""

from collections.abc import Callable
from dataclasses import dataclass

from fracscope.core._files import PathLike
from fracscope.core.waves._results import WaveFit


@dataclass(frozen=True)
class Execution:
    # A Dask scheduler's address. Without one, shots run on this machine.
    scheduler: str | None = None
    # Where each iteration is saved. The same job, run again, resumes from there.
    folder: PathLike | None = None
    # Called on the job's thread with the result so far, after each iteration.
    watch: Callable[[WaveFit], None] | None = None


HERE = Execution()
