"""The crack inversion beside NLopt's BOBYQA, on the same objective and forward model."""

import dataclasses
import sys
import tempfile
from pathlib import Path
from typing import Any

import numpy as np
from measuring import report, run_command, timed

from fracscope import CrackParameters, Frame, Volume, crack_velocities, invert_cracks, write_volume
from fracscope.core.cracks._fitting import fit, fit_by_bobyqa
from fracscope.core.cracks._model import medium_of, problem_for
from fracscope.core.cracks._solver import COST
from fracscope.core.data._grid import Grid

CELLS, PEER_CELLS, ROUNDS = 100_000, 1000, 3
SOULTZ = CrackParameters.preset("soultz")


def synthetic_volume(levels: int) -> Volume:
    """Lengths of 0.1 to 2.5 m and 30 m/s of noise, in levels of 10,000 cells."""
    rng, shape = np.random.default_rng(0), (levels, 100, 100)
    speeds = crack_velocities(SOULTZ, rng.uniform(0.1, 2.5, shape)) + rng.normal(0, 30, (2, *shape))
    grid = Grid(Frame(), *(20.0 * np.arange(count) for count in shape))
    return Volume("cracks", grid, {"vp_m_s": speeds[0], "vs_m_s": speeds[1]}, synthetic=True)


def race(volume: Volume, parameters: CrackParameters) -> dict[str, Any]:
    """Ours is timed as the whole analysis; the peer, as its loop alone."""
    medium, problem = medium_of(parameters), problem_for(parameters)
    speeds = [values.ravel()[:PEER_CELLS] for values in volume.fields.values()]
    cells = np.column_stack([*speeds, np.tile([2650.0, 1, 1], (PEER_CELLS, 1))])
    fit_by_bobyqa(medium, problem, cells[:2])  # compiles
    rounds = []
    for _ in range(ROUNDS):
        peer_s, (_, theirs) = timed(lambda: fit_by_bobyqa(medium, problem, cells))
        ours_s = timed(lambda: invert_cracks(volume, parameters))[0]
        rounds.append((ours_s, peer_s * CELLS / PEER_CELLS))
    ours_s, peer_s = np.median(rounds, axis=0).tolist()
    ours, theirs = fit(medium, problem, cells)[1][:, COST], theirs[:, COST]
    slack = 1e-6 if parameters.uses_priors else 1e-12
    return {
        "ratio": peer_s / ours_s,
        "ours_s": ours_s,
        "peer_s": peer_s,
        "ours_mean_objective": float(ours.mean()),
        "peer_mean_objective": float(theirs.mean()),
        "answers_agree": bool(np.all(ours <= theirs * 1.001 + slack)),
    }


def measure() -> dict[str, Any]:
    volume, million = synthetic_volume(CELLS // 10_000), synthetic_volume(100)
    figures = race(volume, SOULTZ)
    others = {
        "paper": dataclasses.replace(SOULTZ, objective="paper"),
        "length_only": dataclasses.replace(
            SOULTZ, aperture=1e-4, bulk_modulus=50e9, shear_modulus=30e9
        ),
    }
    for name, parameters in others.items():
        own = race(volume, parameters)
        figures["answers_agree"] &= own.pop("answers_agree")
        figures |= {f"{name}_{key}": value for key, value in own.items()}
    million_s = timed(lambda: invert_cracks(million, SOULTZ))[0]
    with tempfile.TemporaryDirectory() as folder:
        path, out = Path(folder) / "synthetic.csv", Path(folder) / "out.csv"
        write_volume(million, path)
        command = [sys.executable, "-m", "fracscope", "cracks", str(path), "--preset", "soultz"]
        command_s, peak_gb = run_command([*command, "--out", str(out)])
    return {
        "method": f"Four unknowns in each of {CELLS:,} noisy cells, on all cores, against BOBYQA "
        f"called on {PEER_CELLS:,} of them in turn with the same compiled objective, its time "
        f"scaled to all; the median of {ROUNDS} rounds, after compiling.",
        **figures,
        "million_s": million_s,
        "tenfold_cost": million_s / figures["ours_s"],
        "million_command_s": command_s,
        "million_peak_memory_gb": peak_gb,
    }


if __name__ == "__main__":
    report(__doc__, measure)
