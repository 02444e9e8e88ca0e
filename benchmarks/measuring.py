"""Timing, memory and output for the benchmarks."""

import argparse
import json
import os
import subprocess
import sys
import time
from collections.abc import Callable, Sequence
from pathlib import Path
from typing import Any

DATA = Path(
    os.environ.get("FRACSCOPE_TEST_DATA", Path(__file__).resolve().parents[2] / "shared" / "data")
)


def timed(work: Callable[[], Any]) -> tuple[float, Any]:
    began = time.perf_counter()
    outcome = work()
    return time.perf_counter() - began, outcome


def run_command(command: Sequence[str]) -> tuple[float, float]:
    """The seconds and the peak memory in GB of a command. Unix only."""
    # A child's peak starts from its parent's size, so a small process stands between.
    watcher = (
        "import resource, subprocess, sys;"
        "subprocess.run(sys.argv[1:], check=True, stdout=subprocess.DEVNULL);"
        "print(resource.getrusage(resource.RUSAGE_CHILDREN).ru_maxrss)"
    )
    seconds, peak = timed(
        lambda: subprocess.check_output([sys.executable, "-c", watcher, *command])
    )
    return seconds, int(peak) * (1 if sys.platform == "darwin" else 1024) / 1e9


def report(description: str | None, measure: Callable[[], dict[str, Any]]) -> None:
    parser = argparse.ArgumentParser(description=description)
    parser.add_argument("--json", action="store_true", help="Print one JSON object.")
    as_json = parser.parse_args().json
    figures = {"cores": os.cpu_count(), "synthetic": True} | measure()
    if as_json:
        print(json.dumps(figures))
    else:
        for name, value in figures.items():
            print(f"{name:26}{value:.3g}" if isinstance(value, float) else f"{name:26}{value}")
    if figures.get("answers_agree") is False:
        raise SystemExit("The answers disagree.")
