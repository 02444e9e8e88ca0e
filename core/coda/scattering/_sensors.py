"""Which sensors are fitted, their channels, and how far each is from the source."""

from dataclasses import dataclass

import numpy as np

from fracscope.core._errors import InputError
from fracscope.core.coda.scattering._parameters import ScatteringParameters
from fracscope.core.data._series import TraceSeries


@dataclass(frozen=True)
class Sensor:
    name: str
    channels: list[int]
    distance_m: float


def channels_by_sensor(series: TraceSeries) -> dict[str, list[int]]:
    """With no sensors named, each channel is one."""
    found: dict[str, list[int]] = {}
    for channel in range(series.traces.shape[1]):
        name = series.sensors[channel] if series.sensors else series.channel_name(channel)
        found.setdefault(name, []).append(channel)
    return found


def chosen_sensors(series: TraceSeries, parameters: ScatteringParameters) -> list[Sensor]:
    channels = channels_by_sensor(series)
    names = _names(list(channels), parameters.sensor)
    if typed := parameters.typed_distances:
        if len(typed) != len(names):
            raise InputError(
                f"There are {len(typed)} distances for {len(names)} sensors; give one for each."
            )
    elif parameters.distance:
        typed = [parameters.distance] * len(names)
    elif series.rays is not None:
        lengths = np.linalg.norm(series.rays[:, 1] - series.rays[:, 0], axis=1)
        typed = [float(lengths[channels[name][0]]) for name in names]
    else:
        raise InputError(
            "The series does not say how far its sensors are from the source; enter the distance "
            "(--distance)."
        )
    return [Sensor(name, channels[name], far) for name, far in zip(names, typed, strict=True)]


def _names(known: list[str], wanted: str | None) -> list[str]:
    if not wanted:
        return known
    names = [wanted] if wanted in known else [name.strip() for name in wanted.split(",")]
    if unknown := [name for name in names if name not in known]:
        listed = ", ".join(known[:12]) + ", …" * (len(known) > 12)
        raise InputError(f"There is no sensor {unknown[0]!r}; choose from {listed}.")
    return list(dict.fromkeys(names))
