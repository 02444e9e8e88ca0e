"""What a batch keeps of each measurement: a row of numbers, and none of its traces."""

import dataclasses
from dataclasses import dataclass
from typing import Any

import numpy as np

from fracscope.core._errors import InputError
from fracscope.core.data._arrays import Floats
from fracscope.core.data._times import seconds_since
from fracscope.core.splitting._parameters import SplittingParameters
from fracscope.core.splitting.catalogs._cases import Case

GRADES = "ABCDN"
PATH_POINTS = 7
_SHAPES = {"fast_vectors": (3,), "window_s": (2,), "band_hz": (2,), "paths": (PATH_POINTS, 3)}
_COPIED = ("fast_deg", "delay_s", "fast_error_deg", "delay_error_s", "snr", "cycle_skip")
Row = dict[str, Any]


@dataclass(frozen=True, eq=False)
class Answers:
    """One row a record, NaN where unknown. Seconds count from the pair's time.

    `grade` is an index into GRADES. A record with none has its reason in `notes`, and the others
    have their warnings there.
    """

    s_time_s: Floats
    azimuth_deg: Floats
    incidence_deg: Floats
    length_m: Floats
    paths: Floats
    fast_deg: Floats
    fast_vectors: Floats
    delay_s: Floats
    fast_error_deg: Floats
    delay_error_s: Floats
    snr: Floats
    cycle_skip: Floats
    grade: Floats
    window_s: Floats
    band_hz: Floats
    notes: list[str]

    @classmethod
    def empty(cls, count: int) -> "Answers":
        arrays = {name: np.full((count, *_SHAPES.get(name, ())), np.nan) for name in _ARRAYS}
        return cls(**arrays, notes=[""] * count)

    def copy(self) -> "Answers":
        return Answers(**{name: values.copy() for name, values in vars(self).items()})

    def put(self, index: int, row: Row) -> None:
        self.notes[index] = str(row["note"])
        for name in _ARRAYS:
            getattr(self, name)[index] = row.get(name, np.nan)


_ARRAYS = [field.name for field in dataclasses.fields(Answers) if field.name != "notes"]


def answer(case: Case, parameters: SplittingParameters, zero: np.datetime64) -> Row:
    """Measure a record. If that cannot be done, the row says why."""
    row: Row = {} if case.pick is None else {"s_time_s": float(seconds_since(case.pick, zero))}
    if ray := case.ray:
        along = np.cumsum(np.linalg.norm(np.diff(ray.path, axis=0, prepend=ray.path[:1]), axis=1))
        even = np.linspace(0, along[-1], PATH_POINTS)
        row["paths"] = np.transpose([np.interp(even, along, axis) for axis in ray.path.T]).tolist()
        row |= {name: getattr(ray, name) for name in ("azimuth_deg", "incidence_deg", "length_m")}
    if case.pick is None and case.window is None:
        return row | {"note": "It has no S pick; open picks, or set a window by hand."}
    try:
        record = case.record(parameters)
        result = case.measure(record, parameters)
    except InputError as error:
        return row | {"note": str(error)}
    return (
        row
        | {name: float(getattr(result, name)) for name in _COPIED}
        | {
            "fast_vectors": result.fast_vector.tolist(),
            "grade": GRADES.index(result.grade),
            "window_s": seconds_since(np.array(result.window), zero).tolist(),
            "band_hz": [np.nan if corner is None else float(corner) for corner in result.band],
            "note": " ".join([*result.warnings, *record.notes]),
        }
    )
