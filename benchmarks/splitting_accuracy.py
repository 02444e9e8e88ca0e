"""Errors, coverage and null rates of splitting on synthetic waves, and of fracture-set fits."""

import sys
from pathlib import Path
from typing import Any

from measuring import report

sys.path.insert(0, str(Path(__file__).resolve().parents[1]))

from fracscope.core.splitting.sets._parameters import SetParameters
from tests.core.splitting.trials import set_trials, splitting_trials

WAVES, FITS = 500, 100
WAVE_CASES: dict[str, dict[str, Any]] = {
    "one window": {},
    "from the pick": {"from_pick": True},
    "S/N 30": {"snr": 30},
    "S/N 6": {"snr": 6},
    # The Ricker wavelet's peak is then ten times the noise's rms.
    "S/N 3.9": {"snr": 3.87},
    "6 samples a period": {"rate": 120.0},
    "100 samples a period": {"rate": 2000.0},
    "damped sine": {"wavelet": "damped sine"},
    "Gabor": {"wavelet": "gabor"},
    "narrow noise": {"noise_band": (0.5, 1.5)},
    "short delays": {"delays": (0.08, 0.2)},
    "rotation-correlation": {"method": "rotation-correlation"},
    "transverse energy": {"method": "transverse-energy"},
}
SET_CASES: dict[str, dict[str, Any]] = {
    "density 0.01": {"density": 0.01},
    "density 0.04": {"density": 0.04},
    "density 0.08": {"density": 0.08},
    "dry, density 0.03": {"density": 0.03, "dry": True, "settings": SetParameters(fluid_modulus=0)},
    "12 rays, density 0.02": {"density": 0.02, "count": 12},
}


def measure() -> dict[str, Any]:
    found = {name: splitting_trials(WAVES, **case) for name, case in WAVE_CASES.items()}
    found |= {name: set_trials(FITS, **case) for name, case in SET_CASES.items()}
    rounded = {name: {key: round(row[key], 3) for key in row} for name, row in found.items()}
    return {"method": f"{WAVES} split and {WAVES} unsplit waves, or {FITS} fits, a case."} | rounded


if __name__ == "__main__":
    report(__doc__, measure)
