"""Writes SEG-Y: big-endian IEEE floats, with every field at its standard byte."""

import struct
from collections.abc import Iterable, Mapping
from dataclasses import dataclass
from pathlib import Path
from typing import Any, BinaryIO

import numpy as np

from fracscope.core._errors import InputError
from fracscope.core._files import PathLike, atomic_write
from fracscope.core._progress import Progress, no_progress
from fracscope.core.data._arrays import Floats
from fracscope.core.data._frame import Frame
from fracscope.core.data._seismic import Seismic, Traces
from fracscope.core.io.seismic._headers import STANDARD, Fields, record_type
from fracscope.core.io.seismic._layout import IEEE
from fracscope.core.io.seismic._places import ARC_SECONDS, CRS_LABEL
from fracscope.core.io.seismic._reader import SYNTHETIC_LABEL
from fracscope.core.io.seismic._sniffing import FILE_HEADER_BYTES, TEXT_BYTES, TRACE_HEADER_BYTES

_MOST_SHORT, _MOST_LONG = 2**15 - 1, 2**31 - 1


@dataclass(frozen=True)
class Sampling:
    """`rounded` gives readers of revision 1 the nearest whole microsecond, in place of none."""

    traces: int
    samples: int
    interval_s: float
    rounded: bool = False

    def short(self) -> tuple[int, int]:
        """The count of samples and the interval in microseconds; 0 where two bytes cannot say."""
        interval = round(self.interval_s * 1e6)
        fits = interval <= _MOST_SHORT and (self.rounded or self._is_whole)
        return self.samples if self.samples < 2**16 else 0, interval if fits else 0

    @property
    def revision(self) -> int:
        return 1 if all(self.short()) and self._is_whole else 2

    @property
    def _is_whole(self) -> bool:
        return abs(round(self.interval_s * 1e6) / self.interval_s / 1e6 - 1) < 1e-9

    def columns(self) -> dict[str, Any]:
        counted, (samples, interval) = np.arange(1, self.traces + 1), self.short()
        return {"in_line": counted, "sequence": counted, "samples": samples, "interval": interval}


def write_seismic(
    seismic: Seismic,
    path: PathLike,
    progress: Progress = no_progress,
) -> None:
    """Write a stack or gathers as SEG-Y."""
    sampling = Sampling(len(seismic), seismic.samples, seismic.interval_s)
    columns = sampling.columns() | _columns(seismic)
    lines = [
        f"{seismic.title}: {seismic.layout} in two-way time, written by Fracscope",
        "Bytes: inline 189, crossline 193, midpoint 181 185, source 73 77, receiver 81 85",
    ]
    head = file_header(lines, seismic.frame, seismic.synthetic, sampling, seismic.is_prestack)
    with atomic_write(Path(path), [seismic.report.path]) as scratch, scratch.open("wb") as file:
        file.write(head)
        write_traces(file, STANDARD, columns, seismic.blocks(None, progress, "Writing traces"))


def write_traces(
    file: BinaryIO, fields: Fields, columns: dict[str, Any], blocks: Iterable[tuple[slice, Traces]]
) -> None:
    """`columns` hold each field's one value, or its value for every trace."""
    for part, traces in blocks:
        size = TRACE_HEADER_BYTES + 4 * traces.shape[1]
        block = np.zeros((len(traces), size), np.uint8)
        records = block.view(record_type({**fields, "in_line": (1, "i4")}, ">", size))
        for name, values in columns.items():
            records[name][:, 0] = values[part] if np.ndim(values) else values
        block[:, TRACE_HEADER_BYTES:].view(">f4")[:] = traces
        file.write(block.data)


def file_header(
    remarks: list[str], frame: Frame, synthetic: bool, sampling: Sampling, prestack: bool
) -> bytes:
    (samples, interval), revision, crs = sampling.short(), sampling.revision, frame.crs
    lines = [
        *([f"{SYNTHETIC_LABEL}, NOT A MEASUREMENT"] if synthetic else []),
        *remarks,
        *([f"{CRS_LABEL} {crs}"] if crs and len(crs) <= 60 and crs.isascii() else []),
        f"Coordinates in {'arc seconds' if frame.geographic else 'metres'}, scalar at 71",
    ]
    lines += [""] * (38 - len(lines))
    lines += ["SEG Y REV1" if revision == 1 else "SEG-Y_REV2.0", "END TEXTUAL HEADER"]
    text = "".join(f"C{number:2} {line}"[:80].ljust(80) for number, line in enumerate(lines, 1))
    head = bytearray(text.encode("cp037", "replace") + bytes(FILE_HEADER_BYTES - TEXT_BYTES))
    fields: list[tuple[int, str, float]] = [
        *((3217, "H", interval), (3221, "H", samples), (3225, "h", IEEE), (3255, "h", 1)),
        *((3229, "h", 1 if prestack else 4), (3501, "B", revision), (3503, "h", 1)),
    ]
    if revision == 2:
        fields += [(3269, "I", sampling.samples), (3273, "d", sampling.interval_s * 1e6)]
        fields += [(3297, "I", 0x01020304), (3513, "Q", sampling.traces)]
    for byte, kind, value in fields:
        struct.pack_into(">" + kind, head, byte - 1, value)
    return bytes(head)


def _columns(seismic: Seismic) -> dict[str, Any]:
    counted = np.arange(1, len(seismic) + 1)
    ends = {"source_": seismic.sources, "receiver_": seismic.receivers}
    places = {"": np.insert(seismic.midpoints, 0, 0.0, axis=1), **ends}
    columns: dict[str, Any] = {"identity": np.where(seismic.live, 1, 2)}
    columns |= delay_columns(seismic.start_s * 1e3) | coordinate_columns(seismic.frame, places)
    numbers = seismic.line_numbers
    if bins := seismic.bins:
        inline, crossline = np.nonzero(bins.rows >= 0)
        numbers = np.column_stack([bins.inlines[inline], bins.crosslines[crossline]])
        numbers = numbers[np.argsort(bins.rows[inline, crossline])]
    if numbers is not None:
        columns["inline"], columns["crossline"] = numbers.T
    if seismic.sources is None or seismic.receivers is None:
        return columns | {"ensemble": counted}
    stated = seismic.stated_offsets_m
    columns["offset"] = whole(seismic.offsets_m if stated is None else stated)
    columns["source_elevation"] = whole(-100 * seismic.sources[:, 0])
    columns["receiver_elevation"] = whole(-100 * seismic.receivers[:, 0])
    if seismic.gather_numbers is not None:
        columns["record"] = seismic.gather_numbers
    return columns | {"elevation_scalar": -100, "channel": counted}


def delay_columns(start_ms: float) -> dict[str, int]:
    for scalar in (1, -10, -100, -1000, -10_000, 10, 100):
        stored = start_ms * -scalar if scalar < 0 else start_ms / scalar
        if abs(stored) <= _MOST_SHORT and abs(stored - round(stored)) < 1e-6:
            return {"delay": round(stored), "time_scalar": scalar}
    raise InputError(
        f"SEG-Y cannot hold a start time of {start_ms:.10g} ms; round it to whole milliseconds."
    )


def coordinate_columns(frame: Frame, ends: Mapping[str, Floats | None]) -> dict[str, Any]:
    found = {}
    for end, places in ends.items():
        if places is not None:
            for axis, values in zip("xy", frame.to_user(places), strict=False):
                known = np.where(np.isfinite(values), values, 0.0)
                found[end + axis] = known * (3600 if frame.geographic else 1)
    scale = finest_scale(max(np.abs(values).max() for values in found.values()))
    return {name: whole(values * scale) for name, values in found.items()} | {
        "coordinate_scalar": -scale,
        "coordinate_unit": ARC_SECONDS if frame.geographic else 1,
    }


def finest_scale(farthest: float) -> int:
    return next((n for n in (1000, 100, 10) if farthest * n < _MOST_LONG), 1)


def whole(values: Floats) -> Any:
    return np.rint(np.nan_to_num(values)).astype(np.int32)
