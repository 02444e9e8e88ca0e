"""An inversion's bands, and what they will cost."""

import numpy as np

from fracscope.core._errors import InputError
from fracscope.core.data._shots import Shots
from fracscope.core.data._volume import Volume
from fracscope.core.waves._band import Band, cautions
from fracscope.core.waves._execution import Execution
from fracscope.core.waves._planning import Demand, plan_job
from fracscope.core.waves._records import require_recorded
from fracscope.core.waves._results import JobPlan
from fracscope.core.waves._rock import needs_couplings
from fracscope.core.waves._site import site_of
from fracscope.core.waves._source import wavelet_of
from fracscope.core.waves._stage import stage_for
from fracscope.core.waves._wavelets import filtered, spectrum_of
from fracscope.core.waves.inversion._descent import REMEMBERED, trial_stride
from fracscope.core.waves.inversion._gradient import gradient_memory
from fracscope.core.waves.inversion._parameters import InversionParameters
from fracscope.core.waves.inversion._unknowns import in_terms_of
from fracscope.core.waves.solver._layout import GENERAL, ORTHORHOMBIC

_BAND_RATIO = 0.6


def bands_of(shots: Shots, parameters: InversionParameters, model: Volume | None) -> list[Band]:
    require_recorded(shots)
    wavelet = wavelet_of(shots, parameters)
    whole = spectrum_of(filtered(wavelet, parameters.low, parameters.high))
    site = in_terms_of(site_of(shots, model, parameters, whole.peak_hz), parameters.unknowns)
    last = min(parameters.high or np.inf, 0.8 * whole.top_hz)
    first = parameters.first_high or last * _BAND_RATIO ** (parameters.bands - 1)
    if parameters.bands > 1 and not (parameters.low or 0) < first < last:
        raise InputError(
            f"The first high cut, {first:.4g} Hz, must lie between the low cut and {last:.4g} Hz; "
            "set it, or use fewer bands."
        )
    bands = []
    for high in (*np.geomspace(first, last, parameters.bands)[:-1].tolist(), parameters.high):
        own = filtered(wavelet, parameters.low, high)
        bands.append(Band(shots, stage_for(site, own, parameters, whole.top_hz), parameters, high))
    return bands


def plan_bands(bands: list[Band], parameters: InversionParameters, execution: Execution) -> JobPlan:
    site, names, fired = bands[-1].stage.site, parameters.unknowns, len(bands[-1].spreads)
    symmetry = bands[-1].stage.symmetry
    if needs_couplings(site.rock, site.grid.rotation_deg, names):
        symmetry = GENERAL
    elif set(names) - {"vp", "vs"}:
        symmetry = max(symmetry, ORTHORHOMBIC)
    demands, gradients = [], parameters.iterations + 2
    for index, band in enumerate(bands):
        trials = parameters.iterations * len(names) / trial_stride(fired)
        runs = 2 * gradients + trials + (index > 0) + (parameters.wavelet == "estimated")
        memory = gradient_memory(band.stage.layout, symmetry)
        demands.append(
            Demand(band.stage, band.sampling, symmetry, runs, gradients, memory, parameters.memory)
        )
    arrays = len(names) * (4 * REMEMBERED + 10) + 3 * symmetry + 20
    return plan_job(demands, fired, len(bands[-1].usable), arrays, execution, cautions(bands[-1]))
