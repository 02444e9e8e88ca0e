"""The well tie: a log's normal-incidence synthetic beside the nearest stacked trace."""

from dataclasses import dataclass, field
from typing import Any

import numpy as np
from scipy.integrate import cumulative_trapezoid

from fracscope.core._errors import InputError
from fracscope.core._progress import Progress, no_progress
from fracscope.core.data._arrays import Floats, Indices
from fracscope.core.data._log import DENSITY, VP, Log
from fracscope.core.data._seismic import Seismic
from fracscope.core.data._well import Well, Wells
from fracscope.core.reflection.logs._averaging import backus, bridged
from fracscope.core.reflection.logs._matching import Match, convolved, match, peak_frequency
from fracscope.core.reflection.logs._parameters import TieParameters

_USUAL_DENSITY = 2650.0
_SPECTRUM_TRACES = 25
# Layering moves the data's peak off the wavelet's, so frequencies about it are tried.
_FACTORS = np.geomspace(0.6, 1.35, 17)
_NEAR_M, _FAR_M = 100.0, 5000.0


@dataclass(frozen=True, eq=False)
class WellTie:
    """The Backus averages and the reflectivity are at `log_times_s`, which are not shifted.

    `trace` and the shifted `synthetic_trace` are at `times_s`; the latter is NaN beyond the log.
    `drift_s` is the check shots' time across the log less the sonic's.
    """

    well: str
    match: Match
    trace_row: int
    distance_m: float
    backus_length_m: float
    drift_s: float
    measured_depths: Floats = field(repr=False)
    log_times_s: Floats = field(repr=False)
    vp_m_s: Floats = field(repr=False)
    density_kg_m3: Floats = field(repr=False)
    reflectivity: Floats = field(repr=False)
    times_s: Floats = field(repr=False)
    trace: Floats = field(repr=False)
    synthetic_trace: Floats = field(repr=False)
    synthetic: bool = False
    warnings: tuple[str, ...] = ()

    def table(self) -> dict[str, Any]:
        log_times = self.times_s - self.match.shift_s
        depths = np.interp(log_times, self.log_times_s, self.measured_depths, np.nan, np.nan)
        return {
            "time_s": self.times_s,
            "md_m": depths,
            "trace": self.trace,
            "synthetic_trace": self.synthetic_trace,
        }


def tie_well(
    log: Log, wells: Wells | Well, seismic: Seismic, parameters: TieParameters,
    progress: Progress = no_progress,
) -> WellTie:  # fmt: skip
    """Find the shift of the log's times at which its synthetic best matches the nearest trace."""
    well, warnings = _well(log, wells, parameters.well), log.modelled_warnings(VP, DENSITY)
    measured, depths, vp, density = _column(log, well, parameters, warnings)
    shots = parameters.time_depth.time_at(depths)
    sonic = shots[0] + 2 * cumulative_trapezoid(1 / vp, depths, initial=0)
    log_times = sonic if parameters.times_from == "sonic" else shots
    rows, distance = _nearest(seismic, well, measured, warnings)
    times, traces = _window(seismic, rows, log_times, parameters.max_shift, warnings)
    peak = parameters.frequency or peak_frequency(traces, seismic.interval_s)
    if peak > 0.4 / seismic.interval_s:
        raise InputError(f"The traces' sampling cannot hold {peak:.0f} Hz; give a lower frequency.")
    length = parameters.backus_length or float(np.median(vp)) / peak / 20
    vp, density = backus(depths, vp, density, length)
    impedance = vp * density
    reflectivity = np.diff(impedance) / (impedance[1:] + impedance[:-1])
    if np.abs(reflectivity).max() < 1e-9:
        raise InputError("The log is level, and reflects nothing; tie another part of it.")
    between = (log_times[1:] + log_times[:-1]) / 2
    tried = peak * (np.ones(1) if parameters.frequency else _FACTORS)
    found = match(between, reflectivity, times, traces[0], tried, parameters.max_shift, progress)
    at, synthetic = convolved(between, reflectivity, found.frequency_hz, seismic.interval_s / 8)
    inside = (at >= log_times[0]) & (at <= log_times[-1])
    synthetic = np.interp(times - found.shift_s, at[inside], synthetic[inside], np.nan, np.nan)
    return WellTie(
        well.name, found, int(rows[0]), distance, length, float(shots[-1] - sonic[-1]),
        measured, log_times, vp, density, np.append(reflectivity, 0.0), times, traces[0], synthetic,
        log.synthetic or seismic.synthetic, (*_doubts(found), *warnings),
    )  # fmt: skip


def _well(log: Log, wells: Wells | Well, name: str | None) -> Well:
    offered = [wells] if isinstance(wells, Well) else wells.wells
    named = next((well for well in offered if well.name == name), None)
    if (well := named if name else log.own_well(offered)) is None:
        names = ", ".join(other.name for other in offered[:10])
        raise InputError(f"No well is named {name or log.well!r}; choose from {names}.")
    return well


def _column(
    log: Log, well: Well, parameters: TieParameters, warnings: list[str]
) -> tuple[Floats, Floats, Floats, Floats]:
    """Measured depth, depth, Vp and density, without gaps."""
    measured, vp = log.measured_depths, log.values(VP)
    first, last = well.measured_depths[[0, -1]]
    wanted = np.isfinite(vp)
    wanted &= measured >= (-np.inf if parameters.top is None else parameters.top)
    wanted &= measured <= (np.inf if parameters.bottom is None else parameters.bottom)
    rows = np.flatnonzero(wanted & (measured >= first) & (measured <= last))
    depths = well.at(measured[rows])[:, 0]
    # Where a well runs level or climbs, it adds nothing to the column.
    descends = np.diff(np.maximum.accumulate(depths), prepend=-np.inf) > 1e-6
    rows, depths = rows[descends], depths[descends]
    if len(rows) < 10:
        raise InputError(
            f"Too little of the log's Vp lies on {well.name}, which runs from {first:g} to "
            f"{last:g} m; check the well, the top and bottom, and the log's depth unit."
        )
    if lost := int(wanted.sum()) - len(rows):
        warnings.append(
            f"Left out {lost:,} samples beyond {well.name}, or where it does not descend."
        )
    density = log.values(DENSITY)[rows] if log.has(DENSITY) else np.full(len(rows), np.nan)
    if np.isnan(density).all():
        warnings.append("There is no density, so the reflectivity is the velocity's alone.")
        density = np.full(len(rows), _USUAL_DENSITY)
    steps = np.diff(measured[rows])
    gaps = steps[steps > 3 * np.median(steps)].sum() / steps.sum() + np.isnan(density).mean()
    if gaps > 0.02:
        warnings.append(f"Gaps in about {min(gaps, 1):.0%} of the log were bridged.")
    return measured[rows], depths, vp[rows], bridged(depths, density)


def _nearest(
    seismic: Seismic, well: Well, measured: Floats, warnings: list[str]
) -> tuple[Indices, float]:
    """The live traces nearest to the middle of the logged part, and the first one's distance."""
    if seismic.is_prestack:
        raise InputError(f"{seismic.name} holds gathers; tie to a stack.")
    ends = well.frame.convert(well.at(np.linspace(measured[0], measured[-1], 3)), seismic.frame)
    distances = np.linalg.norm(seismic.midpoints - ends[1, 1:], axis=1)
    usable = np.flatnonzero(seismic.live & np.isfinite(distances))
    if not len(usable):
        raise InputError(f"{seismic.name} has no live trace with coordinates; check its headers.")
    rows = usable[np.argsort(distances[usable], kind="stable")[:_SPECTRUM_TRACES]]
    distance = float(distances[rows[0]])
    if distance > _FAR_M:
        raise InputError(
            f"The nearest trace is {distance / 1000:,.0f} km from {well.name}; check the "
            "coordinates of both."
        )
    if distance > _NEAR_M:
        warnings.append(f"The nearest trace is {distance:,.0f} m from the well.")
    if (reach := np.linalg.norm(ends[2, 1:] - ends[0, 1:])) > 2 * _NEAR_M:
        warnings.append(f"The logged part runs {reach:,.0f} m sideways, but is tied to one trace.")
    return rows, distance


def _window(
    seismic: Seismic, rows: Indices, log_times: Floats, max_shift: float, warnings: list[str]
) -> tuple[Floats, Floats]:
    times, (early, late) = seismic.times_s, log_times[[0, -1]]
    first, last = np.searchsorted(times, [early - max_shift, late + max_shift]).tolist()
    spans = (
        f"The log lies from {early:.3f} to {late:.3f} s and the traces from {times[0]:.3f} to "
        f"{times[-1]:.3f} s"
    )
    if last - first < 8:
        raise InputError(f"{spans}; check the time–depth relation and the datum.")
    if early < times[0] or late > times[-1]:
        warnings.append(f"{spans}; only what they share is tied.")
    traces = np.nan_to_num(seismic.read(rows, first, last).astype(float), posinf=0, neginf=0)
    if not np.ptp(traces[0]):
        raise InputError("The nearest trace is blank at the log's times; check the times.")
    return times[first:last], traces - traces.mean(axis=1, keepdims=True)


def _doubts(found: Match) -> list[str]:
    doubts = []
    if found.chance > 0.05:
        doubts.append(
            f"This is no tie: {found.chance:.0%} of random traces of the same spectrum do as well."
        )
    if abs(found.shift_s) >= found.shifts_s[-1]:
        doubts.append("The best shift is at the limit; allow a larger one.")
    if found.rival_correlation > 0.85 * found.correlation:
        doubts.append(
            f"The shift is ambiguous: {1e3 * found.rival_shift_s:+.1f} ms correlates at "
            f"{found.rival_correlation:.2f}."
        )
    if found.reversed_correlation > 0.95 * found.correlation:
        doubts.append(
            f"With the polarity reversed, {1e3 * found.reversed_shift_s:+.1f} ms correlates at "
            f"{found.reversed_correlation:.2f}; check the data's polarity and phase."
        )
    return doubts
