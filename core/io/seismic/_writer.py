"""Writes SEG-Y: big-endian IEEE floats, with every field at its standard byte."""

import struct
from pathlib import Path
from typing import Any

import numpy as np

from fracscope.core._errors import InputError
from fracscope.core._files import PathLike, atomic_write
from fracscope.core._progress import Progress, no_progress
from fracscope.core.data._arrays import Floats
from fracscope.core.data._seismic import Seismic
from fracscope.core.io.seismic._headers import STANDARD, record_type
from fracscope.core.io.seismic._layout import IEEE
from fracscope.core.io.seismic._places import ARC_SECONDS, CRS_LABEL
from fracscope.core.io.seismic._reader import SYNTHETIC_LABEL
from fracscope.core.io.seismic._sniffing import FILE_HEADER_BYTES, TEXT_BYTES, TRACE_HEADER_BYTES

_MOST_SHORT, _MOST_LONG = 2**15 - 1, 2**31 - 1


def write_seismic(
    seismic: Seismic,
    path: PathLike,
    progress: Progress = no_progress,
) -> None:
    """Write a stack or gathers as SEG-Y."""
    columns = _columns(seismic)
    size = TRACE_HEADER_BYTES + 4 * seismic.samples
    kind = record_type({**STANDARD, "in_line": (1, "i4")}, ">", size)
    with atomic_write(Path(path), [seismic.report.path]) as scratch, scratch.open("wb") as file:
        file.write(_file_header(seismic))
        for part, traces in seismic.blocks(None, progress, "Writing traces"):
            block = np.zeros((len(traces), size), np.uint8)
            records = block.view(kind)
            for name, values in columns.items():
                records[name][:, 0] = values[part] if np.ndim(values) else values
            block[:, TRACE_HEADER_BYTES:].view(">f4")[:] = traces
            file.write(block.data)


def _file_header(seismic: Seismic) -> bytes:
    samples, interval = _short_sampling(seismic)
    revision = 1 if samples and interval else 2
    crs = seismic.frame.crs
    lines = [
        *([f"{SYNTHETIC_LABEL}, NOT A MEASUREMENT"] if seismic.synthetic else []),
        f"{seismic.title}: {seismic.layout} in two-way time, written by Fracscope",
        *([f"{CRS_LABEL} {crs}"] if crs and len(crs) <= 60 and crs.isascii() else []),
        f"Coordinates in {'arc seconds' if seismic.frame.geographic else 'metres'}, scalar at 71",
        "Bytes: inline 189, crossline 193, midpoint 181 185, source 73 77, receiver 81 85",
    ]
    lines += [""] * (38 - len(lines))
    lines += ["SEG Y REV1" if revision == 1 else "SEG-Y_REV2.0", "END TEXTUAL HEADER"]
    text = "".join(f"C{number:2} {line}"[:80].ljust(80) for number, line in enumerate(lines, 1))
    head = bytearray(text.encode("cp037", "replace") + bytes(FILE_HEADER_BYTES - TEXT_BYTES))
    fields: list[tuple[int, str, float]] = [
        *((3217, "H", interval), (3221, "H", samples), (3225, "h", IEEE), (3255, "h", 1)),
        *((3229, "h", 1 if seismic.is_prestack else 4), (3501, "B", revision), (3503, "h", 1)),
    ]
    if revision == 2:
        fields += [(3269, "I", seismic.samples), (3273, "d", seismic.interval_s * 1e6)]
        fields += [(3297, "I", 0x01020304), (3513, "Q", len(seismic))]
    for byte, kind, value in fields:
        struct.pack_into(">" + kind, head, byte - 1, value)
    return bytes(head)


def _short_sampling(seismic: Seismic) -> tuple[int, int]:
    """The count of samples and the interval in microseconds; 0 where two bytes cannot say it."""
    interval = round(seismic.interval_s * 1e6)
    exact = interval <= _MOST_SHORT and abs(interval / seismic.interval_s / 1e6 - 1) < 1e-9
    return seismic.samples if seismic.samples < 2**16 else 0, interval if exact else 0


def _columns(seismic: Seismic) -> dict[str, Any]:
    counted = np.arange(1, len(seismic) + 1)
    samples, interval = _short_sampling(seismic)
    columns: dict[str, Any] = {"in_line": counted, "sequence": counted}
    columns |= {"samples": samples, "interval": interval, "identity": np.where(seismic.live, 1, 2)}
    columns |= _delay(seismic.start_s * 1e3) | _coordinates(seismic)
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
    columns["offset"] = _whole(seismic.offsets_m if stated is None else stated)
    columns["source_elevation"] = _whole(-100 * seismic.sources[:, 0])
    columns["receiver_elevation"] = _whole(-100 * seismic.receivers[:, 0])
    if seismic.gather_numbers is not None:
        columns["record"] = seismic.gather_numbers
    return columns | {"elevation_scalar": -100, "channel": counted}


def _delay(start_ms: float) -> dict[str, int]:
    for scalar in (1, -10, -100, -1000, -10_000, 10, 100):
        stored = start_ms * -scalar if scalar < 0 else start_ms / scalar
        if abs(stored) <= _MOST_SHORT and abs(stored - round(stored)) < 1e-6:
            return {"delay": round(stored), "time_scalar": scalar}
    raise InputError(
        f"SEG-Y cannot hold a start time of {start_ms:.10g} ms; round it to whole milliseconds."
    )


def _coordinates(seismic: Seismic) -> dict[str, Any]:
    frame, found = seismic.frame, {}
    ends = {"source_": seismic.sources, "receiver_": seismic.receivers}
    for end, places in {"": np.insert(seismic.midpoints, 0, 0.0, axis=1), **ends}.items():
        if places is not None:
            for axis, values in zip("xy", frame.to_user(places), strict=False):
                known = np.where(np.isfinite(values), values, 0.0)
                found[end + axis] = known * (3600 if frame.geographic else 1)
    farthest = max(np.abs(values).max() for values in found.values())
    scale = next((n for n in (1000, 100, 10) if farthest * n < _MOST_LONG), 1)
    return {name: _whole(values * scale) for name, values in found.items()} | {
        "coordinate_scalar": -scale,
        "coordinate_unit": ARC_SECONDS if frame.geographic else 1,
    }


def _whole(values: Floats) -> Any:
    return np.rint(np.nan_to_num(values)).astype(np.int32)
