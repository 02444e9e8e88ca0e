"""Writes shot records as SEG-Y, and their geometry as a table beside it."""

from collections.abc import Iterable
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd

from fracscope.core._errors import InputError
from fracscope.core._files import PathLike, atomic_write, check_output
from fracscope.core.data._arrays import Floats, Indices
from fracscope.core.data._shots import Shots
from fracscope.core.io._csv_columns import as_text, label_columns, place_columns
from fracscope.core.io.seismic import _writer as segy
from fracscope.core.io.seismic._sniffing import SEGY_SUFFIXES
from fracscope.core.io.shots import _segy as codes
from fracscope.core.io.shots._columns import FORCE, SOURCE
from fracscope.core.io.shots._sniffing import geometry_beside
from fracscope.core.io.shots._survey import ORIGIN_COLUMNS

_BLOCK_SAMPLES = 2**22


def check_shots_output(path: Path, inputs: Iterable[Path | None] = ()) -> None:
    """Refuse a name for records under which they, or their table, cannot be written."""
    if path.suffix.lower() not in SEGY_SUFFIXES:
        raise InputError(f"Records cannot be written as {path.name}; end the name in .sgy.")
    inputs = list(inputs)
    for target in (path, geometry_beside(path)):
        check_output(target, inputs)


def write_shots(shots: Shots, path: PathLike, inputs: Iterable[Path | None] = ()) -> None:
    """Write NAME.sgy and, beside it, NAME.geometry.csv. Together they read back the same.

    A name that ends in .csv gives the geometry table alone. No input is replaced.
    """
    path, inputs = Path(path), [*inputs, *shots.files]
    if path.suffix.lower() == ".csv":
        with atomic_write(path, inputs) as scratch:
            _write_table(shots, _spreads(shots), scratch)
        return
    check_shots_output(path, inputs)
    if not shots.is_recorded:
        raise InputError(f"{shots.name} has no records yet; write its geometry as a .csv file.")
    # Neither takes its name before both are whole.
    with atomic_write(path) as records, atomic_write(geometry_beside(path)) as table:
        _write_table(shots, {}, table)
        _write_records(shots, records)


def _write_table(shots: Shots, spreads: dict[str, Any], path: Path) -> None:
    forces = np.where(shots.source_directions.any(axis=1), FORCE, SOURCE)
    aimed = np.array(shots.sensors) != "hydrophone"
    parts = []
    for kinds, names, count, places, directions, further in (
        (forces, shots.source_names, "shot", shots.sources, shots.source_directions, spreads),
        (
            shots.sensors, shots.receiver_names, "channel", shots.receivers,
            shots.receiver_directions * aimed[:, None], {},
        ),
    ):  # fmt: skip
        north, east, down = np.where(directions.any(axis=1), directions.T, np.nan)
        columns = {"type": kinds, "name": list(map(as_text, names)) or ""}
        columns |= {"shot": "", "channel": "", count: np.arange(1, len(places) + 1)}
        columns |= place_columns(shots.frame, places)
        columns["azimuth_deg"] = np.degrees(np.arctan2(east, north)).round(11) % 360
        columns["dip_deg"] = np.degrees(np.arctan2(down, np.hypot(north, east))).round(11)
        parts.append(pd.DataFrame(columns | further, dtype=object))
    labels = dict(zip(ORIGIN_COLUMNS, shots.frame.origin, strict=True))
    table = pd.concat(parts).assign(**labels, **label_columns(shots.frame, shots.synthetic))
    table.to_csv(path, index=False, lineterminator="\n")


def _spreads(shots: Shots) -> dict[str, Any]:
    """With no records to say which channels heard a source, the table gives their range."""
    heard = [shots.receiver_of[shots.rows_of(source)] for source in range(len(shots.sources))]
    ends = np.array([(own.min(), own.max()) if len(own) else (0, 0) for own in heard])
    counts = ends[:, 1] - ends[:, 0] + 1
    if np.all(counts == len(shots.receivers)):
        return {}
    return {"first_channel": ends[:, 0] + 1, "channel_count": counts}


def _write_records(shots: Shots, path: Path) -> None:
    count, samples = shots.traces.shape
    lines = [
        f"{shots.title}: shot records, written by Fracscope",
        f"{codes.INTERVAL_LABEL} {float(shots.interval_s)!r}",
        f"{codes.START_LABEL} {float(shots.start_s)!r}",
        "Bytes: shot 9, channel 13, source 73 77 45, receiver 81 85 41",
        "Vertical is positive down, inline is north, and crossline is east",
        "Names and exact directions are in the .geometry.csv file of the same name",
    ]
    sampling = segy.Sampling(count, samples, shots.interval_s, rounded=True)
    columns, step = sampling.columns() | _columns(shots), max(_BLOCK_SAMPLES // samples, 1)
    parts = (slice(first, first + step) for first in range(0, count, step))
    with path.open("wb") as file:
        file.write(segy.file_header(lines, shots.frame, shots.synthetic, sampling, prestack=True))
        blocks = ((part, shots.traces[part]) for part in parts)
        segy.write_traces(file, codes.FIELDS, columns, blocks)


def _columns(shots: Shots) -> dict[str, Any]:
    sources, receivers = shots.sources[shots.source_of], shots.receivers[shots.receiver_of]
    axes = _axes(shots.receiver_directions)
    identities = np.where(axes < 0, 1, codes.VERTICAL + axes)
    identities[np.array(shots.sensors) == "hydrophone"] = codes.PRESSURE
    axes = _axes(shots.source_directions)
    kinds = np.where(axes < 0, codes.OBLIQUE, codes.IMPULSIVE + axes)
    kinds[~shots.source_directions.any(axis=1)] = 0
    units = np.array([codes.VALUE_UNITS[sensor] for sensor in shots.sensors])
    scale = segy.finest_scale(np.abs([sources[:, 0], receivers[:, 0]]).max())
    ends = {"source_": sources, "receiver_": receivers, "": (sources + receivers) / 2}
    return {
        "record": shots.source_of + 1,
        "source_point": shots.source_of + 1,
        "channel": shots.receiver_of + 1,
        "identity": identities[shots.receiver_of],
        "value_unit": units[shots.receiver_of],
        "source_type": kinds[shots.source_of],
        "offset": segy.whole(np.hypot(*(receivers - sources)[:, 1:].T)),
        "source_elevation": segy.whole(-scale * sources[:, 0]),
        "receiver_elevation": segy.whole(-scale * receivers[:, 0]),
        "elevation_scalar": -scale,
        **segy.coordinate_columns(shots.frame, ends),
        **_nearest_delay(shots.start_s * 1e3),
    }


def _axes(directions: Floats) -> Indices:
    """0 for down, 1 for east and 2 for north, which is SEG-Y's order; -1 for any other way."""
    along = directions[:, ::-1] > (1 - 1e-12) * np.linalg.norm(directions, axis=1)[:, None]
    return np.where(along.any(axis=1), along.argmax(axis=1), -1)


def _nearest_delay(start_ms: float) -> dict[str, int]:
    """As near as two bytes and a scalar come. The text header holds the exact time."""
    digits = next((n for n in (4, 3, 2, 1, 0, -1) if abs(start_ms) * 10**n < 2**15 - 1), -2)
    return segy.delay_columns(round(start_ms, digits))
