"""The diffusivity fit beside the same estimator in plain NumPy and SciPy."""

import sys
import tempfile
from pathlib import Path
from typing import Any

import numpy as np
from measuring import report, run_command, timed
from plain_diffusivity import plain_fit
from synthetic_cloud import SOURCE, START, settings, synthetic_cloud

from fracscope import fit_diffusivity, write_catalog

EVENTS, RESAMPLES, ROUNDS = 100_000, 200, 5


def measure() -> dict[str, Any]:
    parameters = settings(resamples=RESAMPLES)
    catalog, million = synthetic_cloud(EVENTS), synthetic_cloud(10 * EVENTS)
    offsets = (catalog.positions - catalog.frame.locate(SOURCE))[:, [1, 2, 0]]
    elapsed = (catalog.times - START) / np.timedelta64(1, "s")
    fit_diffusivity(catalog, parameters)  # compiles
    rounds = []
    for _ in range(ROUNDS):
        peer_s, (values, intervals) = timed(
            lambda: plain_fit(offsets, elapsed, parameters.enclose, RESAMPLES)
        )
        ours_s, result = timed(lambda: fit_diffusivity(catalog, parameters))
        rounds.append((ours_s, peer_s, timed(lambda: fit_diffusivity(million, parameters))[0]))
    ours_s, peer_s, million_s = np.median(rounds, axis=0).tolist()

    # The two draw different resamples, so their limits differ by a part of the interval's width.
    gaps = np.abs(result.principal_interval_m2_s - intervals) / np.ptp(intervals, axis=1)[:, None]
    with tempfile.TemporaryDirectory() as folder:
        path = Path(folder) / "synthetic.csv"
        write_catalog(million, path)
        command = [sys.executable, "-m", "fracscope", "diffusivity", str(path), "--json"]
        command_s, peak_gb = run_command(
            [*command, "--source", "0", "0", "3000", f"--start={START}"]
        )
    return {
        "method": f"Enclosing ellipsoid with {RESAMPLES} resamples of {EVENTS:,} events, against "
        f"plain NumPy and SciPy; the median of {ROUNDS} rounds in turn, after compiling.",
        "ratio": peer_s / ours_s,
        "ours_s": ours_s,
        "peer_s": peer_s,
        "answers_agree": bool(
            np.allclose(result.principal_m2_s, values, 1e-6) and gaps.max() < 0.3
        ),
        "million_s": million_s,
        "tenfold_cost": million_s / ours_s,
        "million_command_s": command_s,
        "million_peak_memory_gb": peak_gb,
    }


if __name__ == "__main__":
    report(__doc__, measure)
