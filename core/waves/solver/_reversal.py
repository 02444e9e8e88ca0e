"""A wavefield's snapshots from last to first, within a memory budget.

Snapshots that do not fit are made again from checkpoints, placed by Griewank's binomial rule.
Stepping is exact to the bit, so the budget changes the time and never the result.
"""

import math
from collections.abc import Callable, Iterator
from dataclasses import dataclass

from fracscope.core.waves.solver._layout import Singles
from fracscope.core.waves.solver._wavefield import Wavefield


@dataclass(frozen=True)
class Storage:
    """`held` of `count` snapshots are in memory at a time, beside some checkpoints."""

    count: int
    held: int
    checkpoints: int
    bytes: float

    @property
    def runs(self) -> int:
        return -(-self.count // self.held)

    @property
    def passes(self) -> float:
        """How many times the wavefield is stepped through, on average."""
        slots, repeats = self.checkpoints + 1, _repeats(self.runs, self.checkpoints + 1)
        return 1 + repeats - math.comb(slots + repeats, slots + 1) / self.runs


def _repeats(runs: int, slots: int) -> int:
    return next(times for times in range(runs + 1) if math.comb(slots + times, slots) >= runs)


def plan_storage(count: int, snapshot: float, checkpoint: float, budget: float) -> Storage:
    """The quickest way to stay within a budget that holds at least one snapshot."""
    ways = []
    for checkpoints in range(min(int((budget - snapshot) // checkpoint), 64) + 1):
        held = min(int((budget - checkpoints * checkpoint) // snapshot), count)
        ways.append(Storage(count, held, checkpoints, held * snapshot + checkpoints * checkpoint))
    return min(ways, key=lambda way: way.passes)


class Reversal:
    """`take(index, buffer)` steps the field on to a snapshot, and fills the buffer if given one."""

    def __init__(
        self,
        field: Wavefield,
        storage: Storage,
        take: Callable[[int, Singles | None], None],
        new_buffer: Callable[[], Singles],
    ) -> None:
        self._field, self._storage, self._take = field, storage, take
        self._buffers = [new_buffer() for _ in range(storage.held)]

    def __iter__(self) -> Iterator[tuple[int, Singles]]:
        """By the time the first is given, the field has been stepped to its end."""
        return self._reverse(0, self._storage.runs, self._storage.checkpoints, None)

    def _reverse(
        self, first: int, last: int, free: int, start: tuple[int, Singles] | None
    ) -> Iterator[tuple[int, Singles]]:
        """The field stands at run `first`, of which `start` is a copy. At rest it needs none."""
        field = self._field
        while last > first:
            repeats = _repeats(last - first, free + 1)
            later = math.comb(free + repeats, free) if free else 1
            earlier = math.comb(free + repeats - 1, free + 1) if repeats else 0
            middle = max(last - later, first + max(earlier, 1)) if repeats else first
            for index in self._indices(first, middle):
                self._take(index, None)
            if last - middle > 1:
                yield from self._reverse(middle, last, free - 1, (field.step, field.state.copy()))
            else:
                held = list(zip(self._indices(middle, last), self._buffers, strict=False))
                for index, buffer in held:
                    self._take(index, buffer)
                yield from reversed(held)
            last = middle
            if last > first:
                field.step, field.state[:] = start or (0, 0)

    def _indices(self, first: int, last: int) -> range:
        # The short run comes first, as the last is the only one never made twice.
        count, held, runs = self._storage.count, self._storage.held, self._storage.runs
        return range(max(count - (runs - first) * held, 0), max(count - (runs - last) * held, 0))
