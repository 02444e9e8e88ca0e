"""Runs a task for each shot, here or on a cluster, and gives the outcomes in order."""

import os
import threading
from collections import deque
from collections.abc import Callable, Iterator, Sequence
from concurrent.futures import CancelledError, Future, ThreadPoolExecutor, wait
from contextlib import contextmanager
from typing import Any, TypeVar

import psutil
from threadpoolctl import threadpool_limits

from fracscope.core._progress import Progress
from fracscope.core.waves._execution import Execution
from fracscope.core.waves._results import JobPlan
from fracscope.core.waves.solver._wavefield import Crew

Item = TypeVar("Item")
Outcome = TypeVar("Outcome")
# How often progress is reported, which is also how soon a job can be cancelled.
PAUSE_S = 0.1


def core_count() -> int:
    """A batch system may have given this process only some of the machine's."""
    if hasattr(os, "sched_getaffinity"):
        return len(os.sched_getaffinity(0))
    return os.cpu_count() or 1


def spare_memory() -> float:
    """What shots may take between them unless told otherwise."""
    return 0.6 * float(psutil.virtual_memory().available)


class ShotPool:
    """`done` counts cell updates, and `stage` says what they are for."""

    def __init__(self, plan: JobPlan, progress: Progress) -> None:
        self._plan, self._progress, self.done, self.stage = plan, progress, 0.0, "Preparing"

    def report(self) -> None:
        self._progress(min(self.done / self._plan.cell_updates, 0.99), self.stage)

    def map(
        self, task: Callable[[Item, Crew], Outcome], items: Sequence[Item]
    ) -> Iterator[Outcome]:
        count = min(self._plan.concurrent_shots, len(items))
        size, stopped, lock = max(core_count() // count, 1), threading.Event(), threading.Lock()

        def tick(updates: int) -> None:
            if stopped.is_set():
                raise CancelledError
            with lock:
                self.done += updates

        with ThreadPoolExecutor(count * size) as hands, ThreadPoolExecutor(count) as shots:
            crew, running = Crew(hands, size, spare_memory() / count, tick), deque[Future[Any]]()
            try:
                for item in items:
                    running.append(shots.submit(task, item, crew))
                    if len(running) > 2 * count:  # outcomes are large, so few may wait
                        yield self._await(running.popleft())
                while running:
                    yield self._await(running.popleft())
            finally:
                stopped.set()
                shots.shutdown(cancel_futures=True)

    def _await(self, future: Future[Outcome]) -> Outcome:
        self.report()
        while not wait([future], PAUSE_S).done:
            self.report()
        return future.result()


@contextmanager
def shot_pool(plan: JobPlan, execution: Execution, progress: Progress) -> Iterator[ShotPool]:
    with threadpool_limits(1, "blas"):  # its idle threads would spin on the shots' cores
        if execution.scheduler is None:
            yield ShotPool(plan, progress)
            return
        from fracscope.core.waves._cluster import ClusterPool, connect

        progress(0.0, "Connecting to the cluster")
        with connect(execution.scheduler) as client:
            yield ClusterPool(plan, progress, client)
