"""All of a series as named arrays, for .npz and .mat."""

from typing import Any

import numpy as np

from fracscope.core._errors import InputError
from fracscope.core.data._frame import Frame
from fracscope.core.data._series import CONDITIONS, TraceSeries
from fracscope.core.data._times import TIME_TYPE
from fracscope.core.io.series._matrix import Block, traces_of
from fracscope.core.io.series._sniffing import OWN_MARK
from fracscope.core.io.series._time_axis import Timing
from fracscope.core.io.series._variables import Variables

_NAMES = ("record_names", "channel_names", "sensors")


def variables_of(series: TraceSeries) -> dict[str, Any]:
    # MATLAB's files lose axes of length 1, so the mark holds the shape.
    found: dict[str, Any] = {OWN_MARK: series.traces.shape, "traces": series.traces}
    found |= {"interval_s": series.interval_s, "synthetic": int(series.synthetic)}
    found |= {name: getattr(series, name) for name in _NAMES if getattr(series, name)}
    if series.zero_s is not None:
        found["zero_s"] = series.zero_s
    if series.zero_error_s:
        found["zero_error_s"] = series.zero_error_s
    if series.times is not None:
        found["times"] = np.datetime_as_string(series.times).tolist()
    if series.frame and series.rays is not None:
        found |= {"rays": series.rays, "origin": series.frame.origin}
        found |= {"crs": series.frame.crs} if series.frame.crs else {}
    return {name: np.asarray(own) for name, own in (found | dict(series.conditions)).items()}


def own_block(variables: Variables, file: str) -> Block:
    def texts(name: str) -> tuple[str, ...]:
        return tuple(str(text).rstrip() for text in variables.get(name, np.array([])).ravel())

    try:
        values = variables["traces"].astype(np.float32).reshape(variables[OWN_MARK].astype(int))
        interval = float(variables["interval_s"].item())
        start = -float(variables.get("zero_s", np.array(np.nan)).item())
        known: dict[str, Any] = {name: texts(name) for name in _NAMES}
        known["synthetic"] = bool(variables["synthetic"].item())
        known["conditions"] = {
            name: variables[name].astype(float).ravel() for name in CONDITIONS if name in variables
        }
        if "zero_error_s" in variables:
            known["zero_error_s"] = float(variables["zero_error_s"].item())
        if "times" in variables:
            known["times"] = np.array(texts("times"), TIME_TYPE)
        if "rays" in variables:
            east, north = map(float, variables["origin"].ravel())
            known["frame"] = Frame("".join(texts("crs")) or None, (east, north))
            known["rays"] = variables["rays"].astype(float).reshape(-1, 2, 3)
        if values.ndim != 3 or not (values.size and 0 < interval < np.inf):
            raise ValueError
    except (KeyError, ValueError, TypeError, IndexError) as error:
        raise InputError(
            f"Its arrays no longer fit each other; export it again, or remove '{OWN_MARK}' from it."
        ) from error
    return Block(traces_of(values, file, Timing(interval, start)), known=known, is_sorted=True)
