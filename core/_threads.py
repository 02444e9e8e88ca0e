"""Spreads kernels that release the GIL over the cores."""

import os
from collections.abc import Callable, Iterable
from concurrent.futures import ThreadPoolExecutor
from typing import TypeVar

from fracscope.core._progress import Progress

Item = TypeVar("Item")
Outcome = TypeVar("Outcome")
_MOST_THREADS = 8


def in_threads(
    work: Callable[[Item], Outcome], items: Iterable[Item], progress: Progress, stage: str
) -> list[Outcome]:
    """Map over the cores, reporting and stopping between items."""
    pool = ThreadPoolExecutor(min(os.cpu_count() or 1, _MOST_THREADS))
    try:
        futures = [pool.submit(work, item) for item in items]
        outcomes = []
        for done, future in enumerate(futures):
            progress(done / len(futures), stage)
            outcomes.append(future.result())
        return outcomes
    finally:
        pool.shutdown(cancel_futures=True)
