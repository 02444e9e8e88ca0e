"""How long work reports progress and is cancelled."""

from collections.abc import Callable

# Called with the fraction done and the stage's name. It cancels the work by raising.
Progress = Callable[[float, str], None]


def no_progress(fraction: float, stage: str) -> None:
    """The callback for work that nobody watches."""


def progress_between(progress: Progress, first: float, last: float) -> Progress:
    """A callback for a step that makes up one part of the whole."""
    return lambda fraction, stage: progress(first + fraction * (last - first), stage)
