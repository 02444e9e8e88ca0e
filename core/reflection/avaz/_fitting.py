"""From amplitudes to a verdict, a strike and a crack density."""

from functools import partial

import numpy as np
from numpy.typing import ArrayLike
from scipy import special

from fracscope.core._errors import InputError
from fracscope.core.data._arrays import Floats
from fracscope.core.reflection.avaz import _inversion as inversion
from fracscope.core.reflection.avaz._inversion import DENSITIES, Candidate, Misfit
from fracscope.core.reflection.avaz._parameters import AvazParameters
from fracscope.core.reflection.avaz._result import (
    CURVE_AZIMUTHS,
    SECTORS,
    SHOWN_DENSITIES,
    Amplitudes,
    AvazResult,
    SectorCurves,
    sector_of,
)
from fracscope.core.reflection.avaz._sinusoid import Sinusoid, fit_sinusoid, mirror_axis
from fracscope.core.reflection.avaz._templates import MOST_DENSITY, Templates, Wavelet, combined

SHOWN_REACH_DEG = 4.0
_LEAST_ROWS, _MOST_ROWS = 5, 3000
# The χ² by which one strike must beat the other; and the share of the amplitudes that a model
# must miss, beyond the noise, to be called wrong.
_CLEAR, _MISSED = 9.0, 0.03
# Picking and balancing leave patterns of their own, which stand out where there is no noise.
_PICK_PRECISION = 1e-3


def fit_avaz(
    azimuth_deg: ArrayLike,
    incidence_deg: ArrayLike,
    amplitude: ArrayLike,
    parameters: AvazParameters,
) -> AvazResult:
    """Fit signed amplitudes at a layer's top. Azimuths run from north, source to receiver."""
    try:
        given = np.broadcast_arrays(azimuth_deg, incidence_deg, amplitude)
        columns = np.array(given, dtype=float).reshape(3, -1)
    except ValueError as error:
        raise InputError("Azimuths, angles and amplitudes must be equally many numbers.") from error
    if parameters.thickness is not None:
        raise InputError("A thickness needs the waveforms of gathers; leave it out for a table.")
    angles, known = columns[1], np.isfinite(columns).all(axis=0)
    used = known & (angles >= parameters.min_angle) & (angles <= parameters.max_angle)
    if parameters.calibrated and np.median(np.abs(columns[2, used]) if used.any() else 0) > 1:
        raise InputError("Reflection coefficients cannot exceed 1; leave out --calibrated.")
    remarks = {
        "lack a number": ~known,
        f"lie outside {parameters.min_angle:g} to {parameters.max_angle:g}°": known & ~used,
    }
    notes = [
        f"Left out {rows.sum():,} amplitudes that {why}."
        for why, rows in remarks.items()
        if rows.any()
    ]
    data = Amplitudes(columns[0], angles, columns[2], np.ones(len(used))).take(used)
    if len(data) > _MOST_ROWS:
        data = grouped(data.take(fit_sinusoid(data).kept))
    return fit_amplitudes(data, parameters, None, notes)[0]


def grouped(data: Amplitudes) -> Amplitudes:
    """Weighted means in cells of 5° of azimuth and 2° of incidence."""
    azimuth = data.azimuth_deg % 180
    cells = (data.incidence_deg // 2).astype(np.intp) * 37 + (azimuth // 5).astype(np.intp)
    weight = np.bincount(cells, data.weight).astype(float)
    used = weight > 0
    azimuth, incidence, amplitude = (
        np.bincount(cells, data.weight * values)[used] / weight[used]
        for values in (azimuth, data.incidence_deg, data.amplitude)
    )
    return Amplitudes(azimuth, incidence, amplitude, weight[used])


def fit_amplitudes(
    data: Amplitudes, parameters: AvazParameters, wavelet: Wavelet | None, warnings: list[str]
) -> tuple[AvazResult, Floats]:
    """With the fitted cos 2φ term at every whole degree of incidence, up to a positive factor."""
    if len(data) < _LEAST_ROWS or not data.amplitude.any():
        raise InputError(
            f"AVAZ needs at least {_LEAST_ROWS} amplitudes, not all 0, between "
            f"{parameters.min_angle:g} and {parameters.max_angle:g}° of incidence; widen the "
            "region or the angles (--max-angle)."
        )
    sinusoid = fit_sinusoid(data, _PICK_PRECISION) if wavelet else fit_sinusoid(data)
    data, top = data.take(sinusoid.kept), float(np.ceil(data.incidence_deg.max()))
    templates = Templates(parameters, top, wavelet)
    significant = sinusoid.p_value < parameters.significance
    misfit, (best, other), chosen_by, notes = _choose(data, sinusoid, templates, parameters)

    # With no noise at all, rounding would decide between the strikes.
    floor = 1e-10 * float(data.weight @ data.amplitude**2) / len(data)
    variance = max(best.misfit / max(misfit.freedom, 1), floor)
    ceiling = best.misfit + inversion.allowed_rise(misfit, variance)
    ambiguous = other.misfit - best.misfit < _CLEAR * variance
    fitting = [own for own in (best, other) if own.misfit <= ceiling]
    limits = [inversion.density_interval(misfit, own, ceiling) for own in fitting]
    low, high = float(np.min(limits)) * significant, float(np.max(limits))
    if significant and wavelet and parameters.angle_error:
        shift = 1.96 * inversion.density_shift(misfit, best, parameters.angle_error)
        low = max(best.density - float(np.hypot(best.density - low, shift)), 0.0)
        high = min(best.density + float(np.hypot(high - best.density, shift)), MOST_DENSITY)
    if not sinusoid.covered:
        low, high = 0.0, MOST_DENSITY
    resolved = bool(significant and high < min(MOST_DENSITY, 3 * low))

    verdict = "anisotropic" if significant else "isotropic" if sinusoid.covered else "uncovered"
    if not sinusoid.covered:
        notes = ["The azimuths are too few or too alike for a strike; widen the region or angles."]
    elif not significant:
        notes = [f"The variation with azimuth is not significant (p = {sinusoid.p_value:.2g})."]
    elif ambiguous:
        chosen_by = "Nothing: both strikes fit."
        notes.append("The alternative strike fits as well; use image logs to choose.")
    if significant and not resolved:
        notes.append("Crack density is not resolved" + (
            "." if parameters.calibrated else ": scaled amplitudes barely depend on it."
        ))  # fmt: skip
    strike = error = np.nan
    if significant:
        strike, error = best.strike_deg, inversion.strike_error(misfit, best, ceiling)
        # Under uneven coverage, a model of the wrong shape would pull the strike.
        if _misses(misfit, best, sinusoid, 0.0):
            strike, error = mirror_axis(data, sinusoid.basis, strike)
    result = AvazResult(
        parameters=parameters,
        verdict=verdict,
        p_value=sinusoid.p_value,
        strike_deg=strike,
        strike_error_deg=error,
        ambiguous=bool(significant and ambiguous),
        chosen_by=chosen_by if significant else "",
        crack_density=best.density if significant else np.nan,
        crack_density_interval=(low, high),
        density_resolved=resolved,
        amplitudes=data,
        outliers=int(np.sum(~sinusoid.kept)),
        densities=DENSITIES,
        misfit=(np.array([best.profile, other.profile]) - best.misfit) / variance,
        curves=_curves(data, sinusoid, templates, best, parameters.angle),
        warnings=(*warnings, *notes),
    )
    density = best.density if significant else SHOWN_DENSITIES[1]
    return result, best.polarity * templates.harmonics(density, np.arange(top + 1))[:, 1]


def _choose(
    data: Amplitudes, sinusoid: Sinusoid, templates: Templates, parameters: AvazParameters
) -> tuple[Misfit, list[Candidate], str, list[str]]:
    """The whole amplitudes are fitted if the cracks alone explain them; else their variation."""
    sign = -1.0 if parameters.polarity == "reversed" else 1.0
    make = partial(Misfit, data, sinusoid.basis, templates, parameters.calibrated, sign)
    misfit = make(azimuthal_only=False)
    found, notes = inversion.candidates(misfit), []
    if parameters.calibrated:
        explained = not _misses(misfit, found[0], sinusoid)
        if not explained and parameters.polarity is None:
            misfit = Misfit(data, sinusoid.basis, templates, True, -1.0, azimuthal_only=False)
            found = inversion.candidates(misfit)
            explained = not _misses(misfit, found[0], sinusoid)
    else:
        explained = parameters.polarity is None or found[0].polarity == sign
    if explained and sinusoid.p_value < parameters.significance:
        chosen_by = "The mean amplitude, and how the variation changes with angle."
        if found[0].polarity != sign:
            notes.append(
                "The amplitudes have the opposite sign to a cracked layer's top, so the polarity "
                "is taken as reversed. If the top is truly hard, set it (--polarity normal)."
            )
    else:
        misfit = make(azimuthal_only=True)
        found = inversion.candidates(misfit)
        chosen_by = f"The sign of the variation, with {parameters.polarity or 'normal'} polarity."
        notes.append(
            "Cracks alone do not explain the mean amplitude; only its variation is fitted."
        )
    if _misses(misfit, found[0], sinusoid):
        notes.append("The model misses the amplitudes by more than their noise; check the fill.")
    return misfit, found, chosen_by, notes


def _misses(misfit: Misfit, best: Candidate, sinusoid: Sinusoid, share: float = _MISSED) -> bool:
    excess, extra = best.misfit - sinusoid.residual, misfit.freedom - sinusoid.freedom
    if sinusoid.freedom < 1 or excess <= share**2 * misfit.data.weight @ misfit.data.amplitude**2:
        return False
    ratio = excess / max(extra, 1) / max(sinusoid.residual / sinusoid.freedom, 1e-300)
    return bool(special.fdtrc(max(extra, 1), sinusoid.freedom, ratio) < 1e-3)


def _curves(
    data: Amplitudes, sinusoid: Sinusoid, templates: Templates, best: Candidate, wanted: float
) -> SectorCurves:
    """The amplitudes near an angle, moved to it along the fitted trend."""
    gaps = np.abs(data.incidence_deg - wanted)
    angle = wanted if gaps.min() < 2 else float(data.incidence_deg[gaps.argmin()])
    near = data.take(np.abs(data.incidence_deg - angle) <= SHOWN_REACH_DEG)
    moved = near.amplitude - sinusoid.at(near.incidence_deg, near.azimuth_deg)
    moved += sinusoid.at(np.full(len(near), angle), near.azimuth_deg)
    sectors = sector_of(near.azimuth_deg)
    weights = np.bincount(sectors, near.weight, SECTORS)
    weights[weights == 0] = np.nan
    angles, turns = np.full(len(CURVE_AZIMUTHS), angle), CURVE_AZIMUTHS - best.strike_deg
    models = [
        density * combined(templates.harmonics(density, angles), turns)
        for density in (max(best.density, 1e-6), *SHOWN_DENSITIES)
    ]
    return SectorCurves(
        angle,
        np.bincount(sectors, near.weight * moved, SECTORS) / weights,
        np.sqrt(sinusoid.residual / max(sinusoid.freedom, 1) / weights),
        sinusoid.at(angles, CURVE_AZIMUTHS),
        models[0],
        np.array(models[1:]),
    )
