"""3D elastic wave propagation beside Devito, on synthetic rock that varies from cell to cell.

Both step the same fourth-order float32 scheme, with the same absorbing cells, source and threads,
and must record the same traces. Compiling and Devito's tuning are not timed. Rates are millions of
cell updates a second, each the median of several runs taken by turns.
"""

import os
import statistics
from concurrent.futures import ThreadPoolExecutor
from typing import Any

import numpy as np
from measuring import report, timed

from fracscope.core.waves._rock import stiffness_of
from fracscope.core.waves.inversion._gradient import gradient_memory
from fracscope.core.waves.solver._layout import FIELDS, ISOTROPIC, NN, Layout
from fracscope.core.waves.solver._medium import Medium, build_medium, longest_step
from fracscope.core.waves.solver._probes import probes_at
from fracscope.core.waves.solver._products import correlate, product_fields
from fracscope.core.waves.solver._wavefield import Crew, Wavefield

SIDE, ABSORBING, STEPS, ROUNDS, SPEED = 192, 20, 240, 5, 5500.0
THREADS = len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count()
CREW = Crew(ThreadPoolExecutor(THREADS), THREADS)
VTI = {"epsilon": 0.15, "delta": 0.08, "gamma": 0.1}
TILTED = VTI | {"tilt": 30.0, "tilt_azimuth": 50.0}
SOURCE, RECEIVERS = np.array([[30.0, 35, 40]]), np.array([[5.0, 20, 30], [60, 70, 10], [0, 0, 45]])
# Steps between snapshots, as a fourth-order job has them.
STRIDE = 8


def medium_of(side: int = SIDE, order: int = 4, **anisotropy: float) -> Medium:
    layout, rng = Layout((side - 2 * ABSORBING,) * 3, ABSORBING, order), np.random.default_rng(0)
    share = 1 + 0.05 * rng.random(layout.inner, np.float32)
    rock = dict.fromkeys(TILTED, 0.0) | anisotropy
    rock |= {"vp": 5000 * share, "vs": 2900 * share, "density": 2500 * share}
    stiffness = stiffness_of(rock)
    step = 0.9 * longest_step(stiffness, rock["density"], 1.0, layout)
    return build_medium(stiffness, rock["density"], layout, 1.0, step, SPEED)


def ricker(steps: int) -> np.ndarray:
    phase = (np.pi * (np.arange(steps) - 60) / 40) ** 2
    return ((1 - 2 * phase) * np.exp(-phase))[:, None]


def wavefield(medium: Medium, steps: int) -> Wavefield:
    source = probes_at(medium.layout, SOURCE, np.array([NN]), ricker(steps))
    receivers = probes_at(medium.layout, RECEIVERS, np.full(len(RECEIVERS), NN), steps)
    field = Wavefield(medium, source, receivers, CREW)
    field.state[:] = 0  # as Devito's arrays are, its pages are touched beforehand
    return field


def ours(medium: Medium, steps: int = STEPS) -> tuple[float, np.ndarray]:
    field = wavefield(medium, steps)
    return timed(lambda: field.advance(steps))[0], field.readings


def rate(medium: Medium, steps: int = 80) -> float:
    ours(medium, 2)
    seconds = statistics.median(ours(medium, steps)[0] for _ in range(3))
    return steps * medium.layout.cells / seconds / 1e6


def gradient_seconds(medium: Medium) -> float:
    """A forward run that keeps its snapshots, and an adjoint run that correlates with them."""
    memory, count = gradient_memory(medium.layout, medium.symmetry), STEPS // STRIDE
    forward, adjoint = wavefield(medium, STEPS), wavefield(medium, STEPS)
    own, products = memory.snapshot(), medium.layout.zeros(product_fields(ISOTROPIC), inner=True)
    correlate(own, own, products)

    def run() -> None:
        snapshots = [memory.snapshot() for _ in range(count)]
        for index, snapshot in enumerate(snapshots):
            forward.advance((index + 1) * STRIDE, snapshot)
        for index, snapshot in enumerate(reversed(snapshots)):
            adjoint.advance(index * STRIDE + 1, own)
            correlate(snapshot, own, products)

    return timed(run)[0]


def bandwidth() -> float:
    """Bytes a second, as every thread adds one large array to another."""
    pairs = [np.ones((2, 2**26), np.float32) for _ in range(THREADS)]

    def add() -> None:
        list(CREW.pool.map(lambda pair: np.add(*pair, out=pair[0]), pairs))

    return 1.5 * THREADS * pairs[0].nbytes / min(timed(add)[0] for _ in range(7))


def beside_devito(medium: Medium) -> dict[str, Any]:
    os.environ["OMP_NUM_THREADS"] = str(THREADS)
    from waves_devito import Peer

    peer = Peer(medium, SPEED * medium.time_step, SOURCE, ricker(STEPS), RECEIVERS)
    tuned, _ = peer.tune(), ours(medium, 2)
    rounds = []
    for _ in range(ROUNDS):
        peer.reset()
        rounds.append((timed(peer.run), ours(medium)))
    (_, theirs), (_, readings) = rounds[-1]
    peer_s, ours_s = (statistics.median(own[side][0] for own in rounds) for side in (0, 1))
    gap = float(np.abs(readings - theirs).max() / np.abs(theirs).max())
    return {
        "method": f"{SIDE}³ cells, {STEPS} steps, order 4, float32, {THREADS} threads",
        "peer": f"Devito with OpenMP, tuned to {tuned}",
        "ours_s": ours_s,
        "peer_s": peer_s,
        "ratio": peer_s / ours_s,
        "ratio_range": [round(f(p[0] / o[0] for p, o in rounds), 2) for f in (min, max)],
        "trace_gap": gap,
        "answers_agree": gap < 1e-3,
    }


def measure() -> dict[str, Any]:
    medium = medium_of()
    figures, updates = beside_devito(medium), STEPS * medium.layout.cells / 1e6
    isotropic, moved = updates / figures["ours_s"], bandwidth()
    # Two sweeps a step each read every field; between them they write all and read the rock.
    limit = moved / (4 * (3 * FIELDS + ISOTROPIC)) / 1e6
    figures |= {
        "isotropic_rate": isotropic,
        "peer_rate": updates / figures["peer_s"],
        "bandwidth_gb_s": moved / 1e9,
        "share_of_two_sweep_limit": isotropic / limit,
        "gradient_over_forward": gradient_seconds(medium) / figures["ours_s"],
        "vti_rate": rate(medium_of(**VTI)),
        "general_rate": rate(medium_of(**TILTED), 24),
        "order_8_rate": rate(medium_of(order=8), 40),
    }
    larger = rate(medium_of(round(SIDE * 10 ** (1 / 3))), 16)
    return figures | {"time_a_cell_at_10_times": isotropic / larger}


if __name__ == "__main__":
    report(__doc__, measure)
