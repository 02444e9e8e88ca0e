"""The synthetic cloud that the benchmarks share: even in volume behind a rotated 1:3:9 front."""

import numpy as np

from fracscope import Catalog, DiffusivityParameters, Frame, Location
from fracscope.core.data._times import after_seconds
from fracscope.sample_projects._clouds import behind_front, fractured_rock_tensor

START = np.datetime64("2020-03-14T00:00", "us")
SOURCE = Location(0.0, 0.0, 3000.0)
PRINCIPAL_M2_S = np.array([0.01, 0.03, 0.09])
TENSOR_M2_S = fractured_rock_tensor(PRINCIPAL_M2_S, 155.0, 70.0)


def synthetic_cloud(count: int, seed: int = 0, wild_share: float = 0.0) -> Catalog:
    rng, frame, wild = np.random.default_rng(seed), Frame(), int(wild_share * count)
    elapsed = rng.uniform(60, 5e5, count + wild)
    offsets = behind_front(rng, TENSOR_M2_S, elapsed)
    offsets[count:] = rng.uniform(-2500, 2500, (wild, 3))
    magnitudes = np.round(rng.exponential(0.4, len(elapsed)) - 1, 2)
    positions, times = frame.locate(SOURCE) + offsets, after_seconds(START, elapsed)
    return Catalog("cloud", frame, positions, times, magnitudes, synthetic=True)


def settings(**changes: object) -> DiffusivityParameters:
    return DiffusivityParameters(source=SOURCE, start=START, sensitivity=False, **changes)
