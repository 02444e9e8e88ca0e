"""How well planted families of repeaters are found, and how true their dv/v is."""

import sys
from pathlib import Path
from typing import Any

import numpy as np
from measuring import report

from fracscope.core.coda._analysis import measure_coda
from fracscope.core.coda.repeaters._analysis import find_repeaters

sys.path.insert(0, str(Path(__file__).resolve().parents[1]))

from tests.synthetic_repeaters import CHANGES, CODA, site

SITES = 20


def rms(values: Any) -> float:
    return float(f"{np.sqrt(np.nanmean(np.square(values))):.2g}")


def trials(**conditions: Any) -> dict[str, float]:
    found = wrong = 0
    errors, stated = [], []
    for seed in range(SITES):
        made = site(seed=seed, **conditions)
        search = find_repeaters(made.waveforms, made.catalog, stations=made.stations)
        planted = {
            event: (number, change)
            for number, (events, changes) in enumerate(zip(made.families, CHANGES, strict=True))
            for event, change in zip(events, changes, strict=True)
        }
        for family in search.families:
            numbers, changes = np.array([planted.get(own, (-1, 0)) for own in family.events]).T
            if numbers.min() < 0 or np.ptp(numbers):
                wrong += 1
                continue
            found += len(numbers)
            result = measure_coda(family.series, CODA)
            errors += list((result.dv_over_v - ((1 + changes) / (1 + changes[0]) - 1))[1:])
            stated += list(result.error[1:])
    return {
        "repeaters_found": round(found / (SITES * sum(map(len, CHANGES))), 3),
        "wrong_families": wrong,
        "rms_error": rms(errors),
        "over_stated": rms(np.divide(errors, stated)),
    }


def measure() -> dict[str, Any]:
    return {
        "method": f"{SITES} sites a case, each of 9 repeaters and 8 strangers at 4 stations.",
        "noise 1 %": trials(),
        "exact origin times": trials(origin_error_s=0),
        "noise 5 %": trials(noise=0.05),
        "noise 15 %": trials(noise=0.15),
        "one channel": trials(codes=("Z",)),
        "moved 10 m north": trials(moved_m=(0, 10, 0)),
        "moved 10 m down": trials(moved_m=(10, 0, 0)),
    }


if __name__ == "__main__":
    report(__doc__, measure)
