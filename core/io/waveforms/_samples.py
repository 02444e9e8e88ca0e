"""The samples of many files as one long array that is never in memory."""

import hashlib
from collections.abc import Sequence
from functools import lru_cache
from typing import Any

import numpy as np
from numpy.typing import NDArray

from fracscope.core.data._arrays import Indices
from fracscope.core.data._times import after_seconds, seconds_since
from fracscope.core.io.waveforms._formats import Header, decode, decode_between, sac_samples
from fracscope.core.io.waveforms._members import Member

# Of a larger miniSEED file, only the period that is asked for is decoded.
WHOLE_BELOW_BYTES = 4_000_000
_FILES_KEPT = 6


class FileSamples:
    """For each trace: its file, its number in that file, and its header."""

    dtype, ndim = np.dtype(np.float32), 1

    def __init__(self, traces: Sequence[tuple[Member, int, Header]]) -> None:
        self._traces = traces
        self._stops: Indices = np.cumsum([header.count for _, _, header in traces])
        self._decode = lru_cache(_FILES_KEPT)(decode)
        self.shape = (int(self._stops[-1]),)

    @property
    def stamp(self) -> bytes:
        """Changes if any of the files does."""
        digest = hashlib.sha256()
        for member, _, _ in self._traces:
            digest.update(repr((member.name, member.size, member.modified_ns)).encode())
        return digest.digest()

    def followed_by(self, other: "FileSamples") -> "FileSamples":
        return FileSamples([*self._traces, *other._traces])

    def __len__(self) -> int:
        return self.shape[0]

    def __getitem__(self, part: slice) -> NDArray[np.float32]:
        first, stop, _ = part.indices(len(self))
        values = np.empty(stop - first, self.dtype)
        at, trace = first, int(np.searchsorted(self._stops, first, side="right"))
        while at < stop:
            end = min(int(self._stops[trace]), stop)
            begin = int(self._stops[trace]) - self._traces[trace][2].count
            values[at - first : end - first] = self._read(trace, at - begin, end - begin)
            at, trace = end, trace + 1
        return values

    def _read(self, trace: int, first: int, stop: int) -> Any:
        member, number, header = self._traces[trace]
        if member.format == "SAC":
            return sac_samples(member, first, stop)
        values, step = np.full(stop - first, np.nan), header.interval_s
        if member.format == "SEG-2":
            return self._decode(member)[number][1][first:stop]
        if member.size < WHOLE_BELOW_BYTES:
            pieces = self._decode(member)
            pieces = [*pieces, *pieces[number : number + 1]]  # its own has the last word
        else:
            early, late = after_seconds(header.start, step * np.array([first - 1.0, stop]))
            pieces = decode_between(member, early, late)
        for own, samples in pieces:
            if (own.channel.sensor, own.channel.code) == (
                header.channel.sensor,
                header.channel.code,
            ):
                offset = round(float(seconds_since(own.start, header.start)) / step)
                begin, end = max(offset, first), min(offset + len(samples), stop)
                if begin < end:
                    values[begin - first : end - first] = samples[begin - offset : end - offset]
        return values
