"""Shots on a Dask cluster."""

import os
import time
import warnings
from collections.abc import Callable, Iterator, Sequence
from concurrent.futures import CancelledError, ThreadPoolExecutor
from importlib.metadata import version
from typing import Any

import distributed

from fracscope.core._errors import InputError
from fracscope.core._progress import Progress
from fracscope.core.waves._pool import PAUSE_S, Item, Outcome, ShotPool, spare_memory
from fracscope.core.waves._results import JobPlan
from fracscope.core.waves.solver._wavefield import Crew

_CONNECT_S = 10


def connect(address: str) -> Any:
    try:
        return distributed.Client(address, timeout=_CONNECT_S, set_as_default=False)
    except (OSError, ValueError, TypeError, RuntimeError) as error:
        raise InputError(
            f"No Dask scheduler answered at {address}; check the address, such as "
            "tcp://host:8786, and that the scheduler is running."
        ) from error


class ClusterPool(ShotPool):
    def __init__(self, plan: JobPlan, progress: Progress, client: Any) -> None:
        super().__init__(plan, progress)
        self._client = client

    def map(
        self, task: Callable[[Item, Crew], Outcome], items: Sequence[Item]
    ) -> Iterator[Outcome]:
        """Each outcome is fetched as soon as it is ready, so that a lost worker takes none."""
        client, arrived = self._client, dict[int, Any]()
        with warnings.catch_warnings():
            # Scattered data would die with its worker. In the graph, the scheduler keeps it.
            warnings.filterwarnings("ignore", "Sending large graph")
            shared = client.submit(_accept, _Parcel(task), version("fracscope"), pure=False)
            running = {
                index: client.submit(_run, shared, _Parcel(item), pure=False, priority=-index)
                for index, item in enumerate(items)
            }
        try:
            for index in range(len(items)):
                while index not in arrived:
                    self._collect(running, arrived)
                yield arrived.pop(index)
        except (distributed.KilledWorker, CancelledError, OSError, ImportError) as error:
            raise InputError(_failure(error)) from error
        finally:
            if client.status == "running":
                client.cancel([shared, *running.values()])

    def _collect(self, running: dict[int, Any], arrived: dict[int, Any]) -> None:
        ready = [index for index, future in running.items() if future.done()]
        for index in ready:
            arrived[index], updates = running.pop(index).result()
            self.done += updates
        if ready or self._client.nthreads():
            self.report()
        else:
            stage, self.stage = self.stage, "Waiting for workers"
            self.report()
            self.stage = stage
        time.sleep(0 if ready else PAUSE_S / 4)


def _failure(error: BaseException) -> str:
    if isinstance(error, distributed.KilledWorker):
        return "A shot stopped every worker that took it; give them more memory, or set a budget."
    if isinstance(error, ImportError):
        return f"A worker cannot run the shots ({error}); install Fracscope on every worker."
    return "The cluster was lost; start it and run the job again, which resumes where it was saved."


class _Parcel:
    """Keeps Dask from searching the content for its own keys and tasks."""

    def __init__(self, content: Any) -> None:
        self.content = content


def _accept(task: _Parcel, wanted: str) -> _Parcel:
    if (own := version("fracscope")) != wanted:
        raise InputError(f"A worker has Fracscope {own}; install {wanted} on every worker.")
    return task


def _run(task: _Parcel, item: _Parcel) -> tuple[Any, int]:
    worker, updates = distributed.get_worker(), list[int]()
    memory = min(spare_memory(), 0.5 * (worker.memory_manager.memory_limit or float("inf")))
    size = int(os.environ.get("FRACSCOPE_SHOT_THREADS") or 1)
    with ThreadPoolExecutor(size) as hands:
        crew = Crew(hands, size, memory / worker.state.nthreads, updates.append)
        return task.content(item.content, crew), sum(updates)
