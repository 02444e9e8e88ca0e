"""AVAZ over a survey of the paper's size, beside reading the same file with segyio."""

import subprocess
import sys
import tempfile
from pathlib import Path
from typing import Any

import numpy as np
import segyio
from measuring import report, run_command, timed

from fracscope import Frame, Seismic, analyse_avaz, read_seismic, write_seismic
from fracscope.sample_projects import _reflection_gathers as sample
from fracscope.sample_projects._reflection_project import PARAMETERS

BINS, FOLD, SAMPLES, INTERVAL_S, ROUNDS, BLOCK = (200, 125), 32, 1500, 0.002, 3, 4096


class Traces:
    """Made as they are asked for: the sample's reflections, in a longer record of noise."""

    def __init__(self, midpoints: Any, halves: Any) -> None:
        self.shape, self._places = (len(midpoints), SAMPLES), (midpoints / 4, halves)
        self._reflections = sample.Reflections()

    def read(self, rows: Any, first: int, last: int) -> Any:
        rng = np.random.default_rng(int(rows[0]))
        clean = self._reflections.traces(*(own[rows] for own in self._places), rng, 0.0)
        fine = 2 * np.fft.irfft(np.fft.rfft(clean), 2 * sample.SAMPLES)
        traces = rng.standard_normal((len(rows), SAMPLES), np.float32) * self._reflections.peak / 2
        start = round(sample.START_S / INTERVAL_S)
        traces[:, start : start + fine.shape[1]] += fine
        return traces[:, first:last]


def write_survey(path: Path) -> None:
    midpoints, halves = sample.survey(np.random.default_rng(0), BINS, FOLD)
    ends = [np.insert(midpoints + side * halves, 0, 0.0, axis=1) for side in (-1, 1)]
    traces, live = Traces(midpoints, halves), np.ones(len(midpoints), bool)
    gathers = Seismic("survey", Frame(), INTERVAL_S, 0.0, traces, midpoints, live, *ends)
    write_seismic(gathers, path)


def read_with_segyio(path: Path, headers: bool) -> None:
    """In blocks, which is its fastest way."""
    with segyio.open(path, ignore_geometry=True) as file:
        for first in range(0, file.tracecount, BLOCK):
            file.trace.raw[first : first + BLOCK]
        for field in (73, 77, 81, 85) * headers:
            file.attributes(field)[:]


def measure() -> dict[str, Any]:
    with tempfile.TemporaryDirectory() as folder:
        path = Path(folder) / "synthetic.sgy"
        write_survey(path)
        subprocess.run(["sync"], check=False)
        analyse_avaz(sample.gathers_and_stack()[0], PARAMETERS)  # compiles
        rounds = []
        for _ in range(ROUNDS):
            bare_s, peer_s = (
                timed(lambda h=h: read_with_segyio(path, h))[0] for h in (False, True)
            )
            ours_s, result = timed(lambda: analyse_avaz(read_seismic(path), PARAMETERS))
            rounds.append((ours_s, peer_s, bare_s))
        ours_s, peer_s, bare_s = np.median(rounds, axis=0).tolist()
        flags = ["--vp=5500", "--vs=3200", "--density=2700", "--fluid=steam", "--thickness=15"]
        command_s, peak_gb = run_command(
            [sys.executable, "-m", "fracscope", "avaz", str(path), *flags]
        )
        size_gb = path.stat().st_size / 1e9
    return {
        "method": f"Opening and analysing {np.prod(BINS) * FOLD:,} traces of {SAMPLES} samples, "
        "against segyio reading their samples and four coordinates, with the file in the system's "
        f"cache; the median of {ROUNDS} rounds in turn.",
        "ratio": peer_s / ours_s,
        "ours_s": ours_s,
        "peer_s": peer_s,
        "peer_samples_only_s": bare_s,
        "answers_agree": bool(abs(result.strike_deg - 150) < 2),
        "strike_deg": result.strike_deg,
        "crack_density": result.crack_density,
        "file_gb": size_gb,
        "command_s": command_s,
        "peak_memory_gb": peak_gb,
    }


if __name__ == "__main__":
    report(__doc__, measure)
