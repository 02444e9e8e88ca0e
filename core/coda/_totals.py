"""From single comparisons to dv/v against the first record, and to the mean of the channels."""

from dataclasses import dataclass

import numpy as np

from fracscope.core.coda._comparisons import MEAN, Channel
from fracscope.core.coda._pulls import COLUMNS, error_of, in_blocks
from fracscope.core.coda._result import DOUBT
from fracscope.core.coda._stretching import Estimates
from fracscope.core.coda._traces import Singles, Window
from fracscope.core.data._arrays import Floats, Mask


@dataclass(frozen=True, eq=False)
class Totals:
    """dv/v as (records, channels), with its pulls by block, and whether it rests on no doubt.

    `timing` is the error that comes of a doubtful time zero.
    """

    values: Floats
    blocks: Singles
    sound: Mask
    timing: Floats

    @classmethod
    def empty(cls, shape: tuple[int, int]) -> "Totals":
        blocks = np.zeros((*shape, COLUMNS), np.float32)
        return cls(np.full(shape, np.nan), blocks, np.zeros(shape, bool), np.zeros(shape))

    @property
    def errors(self) -> Floats:
        errors = np.hypot(error_of(self.blocks), self.timing)
        return np.where(np.isfinite(self.values), errors, np.nan)

    @property
    def used(self) -> Mask:
        """The channels in each record's mean."""
        known = np.isfinite(self.values)
        sound = self.sound & known
        return np.where(sound.any(axis=1, keepdims=True), sound, known)

    def add(
        self, channel: Channel, own: Estimates, window: Window, block_length: float,
        mistiming: float,
    ) -> None:  # fmt: skip
        """`mistiming` is the error of each trace's time zero, in samples."""
        first, against = channel.live[0], channel.reference
        logs, sound = np.log1p(own.values), channel.flags & DOUBT == 0
        chained = [int(k) for k in channel.live if against[k] not in (first, MEAN)]
        for record in chained:  # eq. 5
            logs[record] += logs[against[record]]
            sound[record] &= sound[against[record]]
        # A pull on log(1 + dv/v), since that is what adds.
        blocks = in_blocks(own, window, block_length, np.expm1(logs) * bool(chained))
        blocks /= 1 + own.values[:, None]
        for record in chained:
            blocks[record] += blocks[against[record]]
        values = np.expm1(logs - logs[first])
        self.values[:, channel.index], self.sound[:, channel.index] = values, sound & sound[first]
        self.blocks[:, channel.index] = np.nan_to_num(
            (blocks - blocks[first]) * (1 + values[:, None])
        )
        # Only the first record's shift and this one's count: those between cancel in a chain.
        times = window.bin_times
        pull = np.nan_to_num(own.weights) @ (times / (times**2 + 1))
        self.timing[:, channel.index] = np.sqrt(2) * mistiming * np.abs(pull)
        self.timing[first, channel.index] = 0

    def tie_latecomers(self, channels: list[Channel]) -> None:
        """A channel that starts after the first record starts from the mean of the others."""
        starts = sorted({int(channel.live[0]) for channel in channels})
        for start in starts[1:]:
            earlier = [channel.index for channel in channels if channel.live[0] < start]
            others = Totals(*(own[start : start + 1, earlier] for own in vars(self).values()))
            base, blocks = others.mean(others.values)[0], others.mean(others.blocks)[0]
            late = [channel.index for channel in channels if channel.live[0] == start]
            self.values[:, late] = (1 + self.values[:, late]) * (1 + base) - 1
            self.blocks[:, late] += np.nan_to_num(blocks)
            self.sound[:, late] &= others.sound.any()

    def mean(self, values: Floats | Singles) -> Floats:
        """Over the channels that are used; NaN if there are none."""
        used = self.used.reshape(*self.values.shape, *[1] * (values.ndim - 2))
        with np.errstate(invalid="ignore"):
            return np.where(used, values, 0).sum(axis=1, dtype=float) / used.sum(axis=1)

    def summary(self, sensors: tuple[str, ...]) -> tuple[Floats, Floats, Floats]:
        """The mean, its error, and the spread.

        The error is the larger of what the channels' noise gives and what their spread does.
        """
        mean, count = self.mean(self.values), self.used.sum(axis=1)
        variance = self.mean((self.values - mean[:, None]) ** 2) / np.where(
            count > 1, count - 1, np.nan
        )
        # A sensor's components share its timing.
        owners = np.unique(sensors or range(self.values.shape[1]), return_inverse=True)[1]
        shifts = np.zeros((owners.max() + 1, len(mean)))
        np.add.at(shifts, owners, (self.timing * self.used).T / np.maximum(count, 1))
        noise = np.hypot(error_of(self.mean(self.blocks)), error_of(shifts.T))
        error = np.fmax(noise, np.sqrt(variance))
        return mean, error, np.sqrt(variance * count)
