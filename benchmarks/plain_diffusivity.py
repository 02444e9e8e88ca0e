"""The enclosing ellipsoid in plain NumPy and SciPy: the benchmark's peer and the tests' check."""

import numpy as np
from scipy import linalg


def plain_tensor(scaled: np.ndarray, share: float, shape: np.ndarray | None = None) -> np.ndarray:
    """`scaled` has one event a row. A resample starts from the whole cloud's `shape`."""
    shape = np.eye(3) if shape is None else shape
    rank = int(np.ceil(share * len(scaled) - 1e-9)) - 1
    shape, change = shape / np.trace(shape), np.inf
    for iteration in range(51):
        distances = np.einsum("ij,ij->i", scaled @ linalg.inv(shape), scaled)
        front = np.partition(distances, rank)[rank]
        if change < 1e-9 or iteration == 50:
            break
        near = np.compress(distances <= 1.5 * front / share ** (2 / 3), scaled, axis=0)
        moments = near.T @ near
        new_shape = moments / np.trace(moments) + 1e-9 * np.eye(3)
        shape, change = new_shape, np.abs(new_shape - shape).max()
    return shape * front


def plain_fit(
    offsets: np.ndarray, elapsed: np.ndarray, share: float, resamples: int
) -> tuple[np.ndarray, np.ndarray]:
    """The principal values and their joint 95 % intervals."""
    rng, count = np.random.default_rng(0), len(elapsed)
    scaled = offsets / np.sqrt(4 * np.pi * elapsed)[:, None]
    tensor = plain_tensor(scaled, share)
    draws = [
        plain_tensor(np.take(scaled, rng.integers(count, size=count), axis=0), share, tensor)
        for _ in range(resamples)
    ]
    tail = (1 - 0.95 ** (1 / 3)) / 2
    intervals = np.quantile(np.linalg.eigvalsh(draws), [tail, 1 - tail], axis=0, method="weibull")
    return np.linalg.eigvalsh(tensor), intervals.T
