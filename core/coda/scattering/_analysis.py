"""Fits the diffusion model to the energy of a series' coda."""

import dataclasses

import numpy as np

from fracscope.core._errors import InputError
from fracscope.core._progress import Progress, no_progress
from fracscope.core.coda._in_region import region_warnings, traces_in
from fracscope.core.coda._traces import window_samples
from fracscope.core.coda.scattering._bins import FEWEST_BINS, Bins, bin_energy
from fracscope.core.coda.scattering._energy import Energy, channel_energy, spectral_scales
from fracscope.core.coda.scattering._fitting import DiffusionFit, diffuse_energy, fit_diffusion
from fracscope.core.coda.scattering._parameters import ScatteringParameters
from fracscope.core.coda.scattering._result import Estimate, ScatteringResult
from fracscope.core.coda.scattering._sensors import Sensor, chosen_sensors
from fracscope.core.coda.scattering._starts import GOOD_MARGIN, shortfall, starts_to_try
from fracscope.core.coda.scattering._warnings import doubts
from fracscope.core.data._arrays import Floats, Indices, Mask
from fracscope.core.data._region import Region
from fracscope.core.data._series import TraceSeries


def fit_scattering(
    series: TraceSeries,
    parameters: ScatteringParameters,
    region: Region | None = None,
    progress: Progress = no_progress,
) -> ScatteringResult:
    """The transport mean free path and the absorption length, of one sensor or several jointly.

    A region keeps the sensors whose straight rays touch it, and the records in its time range.
    """
    window, warnings = window_samples(series, parameters), region_warnings(region, series)
    chosen = _chosen(series, parameters.record, region)
    records = np.flatnonzero(chosen.any(axis=1))
    sensors = [own for own in chosen_sensors(series, parameters) if chosen[:, own.channels].any()]
    if not sensors:
        raise InputError("The region holds none of the chosen rays or records; widen or clear it.")
    if not (placed := [sensor for sensor in sensors if sensor.distance_m > 0]):
        raise InputError("No sensor lies at a known distance from the source; enter the distance.")
    energies = _energies(series, parameters, records, placed, window, warnings, progress)
    live = [sensor for sensor in placed if energies[sensor.name]]
    frequency, speckle = spectral_scales([own for part in energies.values() for own in part])
    density = np.array([sum(own.density for own in energies[sensor.name]) for sensor in live])
    distances = np.array([sensor.distance_m for sensor in live])
    times = series.times_s(parameters.time_zero)
    progress(0.9, "Fitting")
    for starts in starts_to_try(parameters, distances):
        bins = bin_energy(density, times, window, starts, speckle)
        bins = bins.of_sensors(kept := _fittable(bins, starts))
        fit = fit_diffusion(bins, distances[kept], parameters.dimensions)
        if fit.margins[1] < GOOD_MARGIN * fit.rates[1]:
            break
    names = tuple(sensor.name for sensor, own in zip(live, kept, strict=True) if own)
    if len(names) < len(sensors):
        lost = [sensor.name for sensor in sensors if sensor.name not in names]
        warnings.append(
            f"Left out {len(lost)} of {len(sensors)} sensors, which are dead, at the source, or "
            f"have too little coda in the window: {', '.join(lost[:8])}{', …' * (len(lost) > 8)}."
        )
    result = _result(series, parameters, len(records), names, distances[kept], bins, fit, frequency)
    return dataclasses.replace(result, warnings=(*warnings, *doubts(result, bins, fit)))


def _chosen(series: TraceSeries, record: int | None, region: Region | None) -> Mask:
    chosen, count = traces_in(region, series), len(series.traces)
    if record and record > count:
        raise InputError(f"There is no record {record}; choose one from 1 to {count}.")
    return chosen & (np.arange(count) == record - 1)[:, None] if record else chosen


def _energies(
    series: TraceSeries, parameters: ScatteringParameters, records: Indices, sensors: list[Sensor],
    window: slice, warnings: list[str], progress: Progress,
) -> dict[str, list[Energy]]:  # fmt: skip
    """Of each sensor's live components."""
    found = {}
    for done, sensor in enumerate(sensors):
        progress(0.9 * done / len(sensors), "Energy")
        parts = (
            channel_energy(series.traces[records, channel], series.interval_s, window, parameters)
            for channel in sensor.channels
        )
        found[sensor.name] = [own for own in parts if own]
    live = [own for part in found.values() for own in part]
    if not live:
        raise InputError("Every trace is flat or has a gap in the window; choose another window.")
    wanted = len(records) * sum(len(sensor.channels) for sensor in sensors)
    if lost := wanted - sum(own.records for own in live):
        warnings.append(f"Left out {lost:,} of {wanted:,} traces, which are flat or have gaps.")
    if any(own.clipped for own in live):
        warnings.append("The window holds clipped samples, which flatten the energy's peak.")
    return found


def _fittable(bins: Bins, starts_s: Floats) -> Mask:
    counts = bins.used.sum(axis=1)
    if counts.max() < FEWEST_BINS:
        raise InputError(
            f"The fit needs {FEWEST_BINS * bins.width_s:.2g} s of coda after {starts_s.min():.2g} "
            "s, when the waves have become diffuse; lengthen the window, widen the band, or check "
            "the distance and the speed."
        )
    clear = np.sum(bins.used & (bins.energy > 3 * bins.noise[:, None]), axis=1)
    kept = (counts >= FEWEST_BINS) & (clear >= np.maximum(FEWEST_BINS / 2, 0.05 * counts))
    if not kept.any():
        raise InputError(
            "The window holds little more energy than the noise before time zero; choose an "
            "earlier window or another band, or check time zero."
        )
    return kept


def _result(
    series: TraceSeries, parameters: ScatteringParameters, records: int, names: tuple[str, ...],
    distances: Floats, bins: Bins, fit: DiffusionFit, frequency_hz: float,
) -> ScatteringResult:  # fmt: skip
    speed, dimensions = parameters.speed, parameters.dimensions
    # b = V/l_a, and c = 1/(4D) with D = V l/d.
    absorption = _reciprocal(
        speed, fit.rates[0], fit.margins[0], "the energy falls no faster than by spreading alone"
    )
    path = _reciprocal(
        dimensions / (4 * speed), fit.rates[1], fit.margins[1], "the window shows no rise of energy"
    )
    short = shortfall(bins, distances / speed)
    path = dataclasses.replace(path, high=path.high / (1 - short))
    # The absorption length of a random walk comes out short too, by a third as much.
    absorption = dataclasses.replace(absorption, high=absorption.high / (1 - short / 3))
    if path.value > distances.max():
        why = "it would be longer than the distance, where waves do not yet diffuse"
        path = Estimate(np.nan, min(path.low, float(distances.max())), np.inf, why)
    if not fit.settled:
        path = absorption = Estimate(np.nan, 0.0, np.inf, "the fit did not settle")
    later = bins.times_s > 0
    times = bins.times_s[later]
    model = diffuse_energy(times, distances, fit.levels, fit.rates, dimensions) + fit.noise[:, None]
    return ScatteringResult(
        *(series, parameters, path, absorption, frequency_hz, records, names, distances, times),
        *(bins.energy[:, later], model, bins.used[:, later], fit.noise),
    )


def _reciprocal(factor: float, rate: float, margin: float, why: str) -> Estimate:
    """`factor / rate`, which is resolved only if the rate is surely above zero."""
    low = float(factor / (rate + margin)) if rate + margin > 0 else 0.0
    if rate - margin > 0:
        return Estimate(float(factor / rate), low, float(factor / (rate - margin)))
    return Estimate(np.nan, low, np.inf, why)
