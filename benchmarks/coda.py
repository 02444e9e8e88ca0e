"""Stretching 1,000 traces of 4,000 samples, beside SeisMIC's time_stretch_estimate."""

import sys
from collections.abc import Callable
from dataclasses import replace
from functools import partial
from pathlib import Path
from typing import Any
from unittest.mock import MagicMock

import numpy as np
from measuring import report, timed

sys.path.insert(0, str(Path(__file__).resolve().parents[1]))

from fracscope.core.coda._analysis import measure_coda
from fracscope.core.coda._parameters import CodaParameters
from tests.synthetic_codas import Coda, series_of

TRACES, SAMPLES, PERIOD, NOISE, ROUNDS = 1000, 4000, 20, 0.1, 5
FIRST, LAST, LIMIT, STEPS = 200, 3900, 0.02, 1001
SETTINGS = CodaParameters(window_start=FIRST, window_end=LAST, limit=LIMIT, cross_check=False)


def peer_function() -> Callable[..., Any]:
    # SeisMIC imports MPI to name its logs; stretching needs no MPI library.
    sys.modules.setdefault("mpi4py", MagicMock())
    try:
        from seismic.monitor.stretch_mod import time_stretch_estimate
    except ImportError:
        raise SystemExit("The peer is absent; install it with pip install seismic.") from None
    return time_stretch_estimate


def peer(traces: np.ndarray) -> np.ndarray:
    window = [np.arange(FIRST, LAST + 1)]
    found = peer_function()(traces, traces[0], window, LIMIT, STEPS, sides="single")
    # Its value s stands for R(t exp(−s)).
    return np.expm1(-found["value"].ravel())


def ours(traces: np.ndarray, settings: CodaParameters = SETTINGS) -> np.ndarray:
    return measure_coda(series_of(traces), settings).dv_over_v


def measure() -> dict[str, Any]:
    coda = Coda(0, SAMPLES, PERIOD)
    truth = np.append(0, coda.rng.uniform(-0.015, 0.015, TRACES - 1))
    clean = np.array([coda.trace(change) for change in truth])
    noisy = clean + [coda.noise(NOISE) for _ in range(TRACES)]
    whole = replace(SETTINGS, low=0.2 / PERIOD, high=3 / PERIOD, cross_check=True)
    works = [
        partial(peer, noisy),
        partial(ours, noisy),
        partial(ours, noisy, whole),
        partial(ours, noisy, replace(SETTINGS, reference="previous", limit=2 * LIMIT)),
    ]
    theirs, found, *_ = (work() for work in works)  # compiles
    # A first run can take twice as long to get its memory, and the peer needs far more of that.
    rounds = [[min(timed(work)[0] for _ in range(3)) for work in works] for _ in range(ROUNDS)]
    peer_s, ours_s, whole_s, steps_s = np.median(rounds, axis=0).tolist()
    # The first trace's noise moves all values alike, so the misses are taken about their mean.
    misses = [float(np.std(own - truth)) for own in (found, theirs, ours(clean), peer(clean))]
    return {
        "method": f"{TRACES:,} synthetic traces of {SAMPLES:,} samples with {NOISE:.0%} white "
        f"noise, against the first, over ±{LIMIT:.0%}; SeisMIC with {STEPS:,} steps. Both "
        f"may use all cores. Ours also gives errors and flags. The median of {ROUNDS} rounds in "
        "turn, each the best of three.",
        "ratio": peer_s / ours_s,
        "ours_s": ours_s,
        "peer_s": peer_s,
        "with_filter_and_check_s": whole_s,
        "step_by_step_s": steps_s,
        "rms_miss": misses[0],
        "peer_rms_miss": misses[1],
        "clean_rms_miss": misses[2],
        "peer_clean_rms_miss": misses[3],
        "answers_agree": bool(
            # Rounding to the peer's grid alone gives 0.29 of its step.
            np.sqrt(np.mean((found - theirs) ** 2)) <= 0.5 * 2 * LIMIT / (STEPS - 1)
            and misses[0] <= misses[1]
            and misses[2] <= misses[3]
        ),
    }


if __name__ == "__main__":
    report(__doc__, measure)
