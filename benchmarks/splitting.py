"""One whole automatic splitting measurement beside SWSPy's, and memory over a long batch."""

import contextlib
import sys
from dataclasses import replace
from functools import partial
from pathlib import Path
from typing import Any

import numpy as np
import obspy
import psutil
from measuring import DATA, report, timed

sys.path.insert(0, str(Path(__file__).resolve().parents[1]))

from fracscope.core.data._record import Record
from fracscope.core.splitting._analysis import measure_splitting
from fracscope.core.splitting._parameters import SplittingParameters
from tests.core.splitting.references import RUTFORD, read_stream
from tests.synthetic_splitting import at, degrees_apart, split_record

PICK = obspy.UTCDateTime("2009-01-21T04:20:10.35")
ROUNDS, REPEATS, BATCH = 3, 21, 10_000
SETTINGS = SplittingParameters(
    max_delay=0.1,
    low=1.0,
    high=80.0,
    poles=4,
    earliest_start=0.15,
    latest_start=0.1,
    earliest_end=0.15,
    latest_end=0.2,
    lags=100,
)


def rutford_st04() -> tuple[obspy.Stream, Record]:
    path = DATA / "splitting" / RUTFORD["ST04"].files
    if not path.is_file():
        raise SystemExit(f"{path} is absent; set FRACSCOPE_TEST_DATA to the public test data.")
    return read_stream(path), RUTFORD["ST04"].load(DATA)[0]


def peer(filtered: obspy.Stream) -> tuple[float, float]:
    try:
        import swspy
    except ImportError:
        raise SystemExit("The peer is absent; install it with pip install swspy==1.0.2.") from None

    work = swspy.splitting.create_splitting_object(
        filtered, stations_in=["ST04"], S_phase_arrival_times=[PICK]
    )
    # Its starts run from the first of these times to the second, and its ends over as long a span.
    work.overall_win_start_pre_fast_S_pick = SETTINGS.earliest_start
    work.win_S_pick_tolerance = SETTINGS.latest_start
    work.overall_win_start_post_fast_S_pick = SETTINGS.earliest_end
    work.n_win, work.rotate_step_deg = SETTINGS.window_starts, SETTINGS.angle_step
    work.max_t_shift_s = SETTINGS.max_delay
    with contextlib.redirect_stdout(sys.stderr):
        answer = work.perform_sws_analysis(coord_system="ZNE", sws_method="EV").iloc[0]
    return float(answer["phi_from_N"]), float(answer["dt"])


def batch() -> dict[str, float]:
    """Resident memory after a tenth of a batch of different synthetic records, and at its end."""
    random, sizes, seconds = np.random.default_rng(0), [], 0.0
    settings = SplittingParameters(max_delay=0.05)
    for seed in range(BATCH):
        fast, turn, delay = random.uniform([-90, 20, 0.01], [90, 70, 0.04])
        record = split_record(fast, delay, fast + turn, snr=10, seed=seed)
        seconds += timed(partial(measure_splitting, record, settings, pick=at(1)))[0]
        if seed + 1 in (BATCH // 10, BATCH):
            sizes.append(psutil.Process().memory_info().rss / 1e6)
    return {
        "synthetic_batch": BATCH,
        "synthetic_batch_s": seconds,
        "memory_after_a_tenth_mb": sizes[0],
        "memory_growth_mb": sizes[1] - sizes[0],
    }


def measure() -> dict[str, Any]:
    stream, record = rutford_st04()
    filtered = stream.copy().detrend("demean")
    filtered.filter("bandpass", freqmin=1, freqmax=80, corners=SETTINGS.poles, zerophase=True)

    def ours(settings: SplittingParameters) -> float:
        work = partial(measure_splitting, record, settings, pick=PICK.datetime)
        return float(np.median([timed(work)[0] for _ in range(REPEATS)]))

    result = measure_splitting(record, SETTINGS, pick=PICK.datetime)  # compiles
    fast_deg, delay_s = peer(filtered.copy())  # compiles
    rounds = [
        (
            timed(lambda: peer(filtered.copy()))[0],
            ours(replace(SETTINGS, resamples=0)),
            ours(SETTINGS),
        )
        for _ in range(ROUNDS)
    ]
    peer_s, ours_s, with_bootstrap_s = np.median(rounds, axis=0).tolist()
    return {
        "method": f"Rutford ST04 from its pick: {result.windows_tried} windows, 1° steps, "
        "100 lags, clustering and F-test errors, against SWSPy on all cores. Ours uses one core, "
        f"and also filters. The median of {ROUNDS} rounds in turn, after compiling.",
        "ratio": peer_s / ours_s,
        "ours_s": ours_s,
        "synthetic": False,
        "peer_s": peer_s,
        "ratio_with_bootstrap": peer_s / with_bootstrap_s,
        "with_bootstrap_s": with_bootstrap_s,
        "fast_deg": result.fast_deg,
        "peer_fast_deg": fast_deg,
        "delay_s": result.delay_s,
        "peer_delay_s": delay_s,
        "answers_agree": bool(
            degrees_apart(result.fast_deg, fast_deg) <= 2
            and abs(result.delay_s - delay_s) <= record.interval_s
        ),
    } | batch()


if __name__ == "__main__":
    report(__doc__, measure)
