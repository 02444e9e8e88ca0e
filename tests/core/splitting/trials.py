"""Runs of synthetic trials, for the tests and for the accuracy benchmark."""

from dataclasses import replace

import numpy as np

from fracscope.core.splitting._analysis import measure_splitting
from fracscope.core.splitting._parameters import SplittingParameters
from fracscope.core.splitting.sets._inversion import fit_fracture_set
from fracscope.core.splitting.sets._parameters import SetParameters
from tests.synthetic_splitting import WAVELETS, at, degrees_apart, noisy_rays, split_record

PERIOD = 0.05


def splitting_trials(count, *, from_pick=False, method="eigenvalue", delays=(0.2, 0.8), **record):
    """Split waves, polarised 20° to 70° from the fast axis, and as many unsplit ones.

    `delays` are in periods. The filter is chosen automatically.
    """
    record = {"snr": 10, "rate": 500.0, "wavelet": "ricker"} | record
    window = at(1 - PERIOD), at(1 + PERIOD * (WAVELETS[record["wavelet"]][1] + 1.5))
    target = {"pick": at(1)} if from_pick else {"window": window}
    random, rows = np.random.default_rng(2024), []
    for trial, fast in enumerate(np.linspace(-90, 90, count, endpoint=False)):
        source = fast + random.uniform(20, 70) + 90 * random.integers(2)
        delay = PERIOD * random.uniform(*delays)
        settings = SplittingParameters(max_delay=PERIOD, method=method, polarisation=source)
        split = split_record(fast, delay, source, seed=(1, trial), **record)
        unsplit = split_record(fast, 0, source, seed=(2, trial), **record)
        found = measure_splitting(split, settings, **target)
        turned, late = degrees_apart(found.fast_deg, fast), abs(found.delay_s - delay)
        rows.append(
            {
                "median_error_deg": turned,
                "median_error_samples": late * record["rate"],
                "fast_covered": turned <= found.fast_error_deg,
                "delay_covered": late <= found.delay_error_s,
                "fast_covered_by_bootstrap": turned <= found.bootstrap.fast_deg,
                "delay_covered_by_bootstrap": late <= found.bootstrap.delay_s,
                "split_called_null": found.null,
                "unsplit_called_null": measure_splitting(
                    unsplit, replace(settings, resamples=0), **target
                ).null,
            }
        )
    return _summarised(rows)


def set_trials(trials, density, settings=None, **rays):
    """Fits of rays made by Hudson's first order, at strikes all round the compass."""
    rows = []
    for seed, strike in enumerate(np.linspace(0, 360, trials, endpoint=False) + 7):
        measured = noisy_rays(strike, density, seed=seed, **rays)
        fit = fit_fracture_set(*measured, settings or SetParameters(aspect_ratio=1e-4))
        turned = degrees_apart(fit.strike_deg, strike)
        rows.append(
            {
                "worst_error_deg": turned,
                "median_density_error": abs(fit.density / density - 1),
                "worst_density_error": abs(fit.density / density - 1),
                "strike_covered": turned <= np.ptp(fit.strike_interval_deg) / 2,
                "density_covered": fit.density_interval[0] <= density <= fit.density_interval[1],
            }
        )
    return _summarised(rows)


def _summarised(rows):
    ways = {"median": np.median, "worst": np.max}
    return {
        name: float(ways.get(name.split("_")[0], np.mean)([row[name] for row in rows]))
        for name in rows[0]
    }
