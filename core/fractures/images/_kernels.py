"""numba kernels. Serial and without the GIL, so that any number of threads may call them."""

import numpy as np
from numba import njit

from fracscope.core.data._arrays import Floats, Indices
from fracscope.core.fractures.images._lattice import Singles

_kernel = njit(cache=True, nogil=True)

# Cells along a tile's edge. A tile has one node more, so that no cell lies in two.
TILE_BITS = 4
TILE = 1 << TILE_BITS


@_kernel
def stack_slopes(
    tiles: Singles,
    slots: Indices,
    shape: Indices,
    centres: Floats,
    axes: Floats,
    disc: Floats,
    gap: float,
    slopes: Floats,
    weights: Floats,
) -> None:
    """Add up the steps in value along each patch's normal, over the points of its disc.

    `axes` (n, 3, 3) end in the normal; `disc` holds two coordinates and a weight. Steps, unlike
    values, do not jump where a trend meets a mask or the volume's edge.
    """
    count = slopes.shape[1] + 1
    tops = shape[0] - 1, shape[1] - 1, shape[2] - 1
    for patch in range(len(centres)):
        a, c = axes[patch], centres[patch]
        dx, dy, dz = gap * a[2, 0], gap * a[2, 1], gap * a[2, 2]
        for point in range(len(disc)):
            u, v, weight, back = disc[point, 0], disc[point, 1], disc[point, 2], (count - 1) / 2
            x0 = c[0] + u * a[0, 0] + v * a[1, 0] - back * dx
            y0 = c[1] + u * a[0, 1] + v * a[1, 1] - back * dy
            z0 = c[2] + u * a[0, 2] + v * a[1, 2] - back * dz
            last = np.nan
            for sample in range(count):
                x, y, z = x0 + sample * dx, y0 + sample * dy, z0 + sample * dz
                if not (0 <= x < tops[0] and 0 <= y < tops[1] and 0 <= z < tops[2]):
                    last = np.nan
                    continue
                i, j, k = int(x), int(y), int(z)
                x, y, z = x - i, y - j, z - k
                t = slots[i >> TILE_BITS, j >> TILE_BITS, k >> TILE_BITS]
                i, j, k = i & (TILE - 1), j & (TILE - 1), k & (TILE - 1)
                value = (1 - x) * (
                    (1 - y) * ((1 - z) * tiles[t, i, j, k] + z * tiles[t, i, j, k + 1])
                    + y * ((1 - z) * tiles[t, i, j + 1, k] + z * tiles[t, i, j + 1, k + 1])
                ) + x * (
                    (1 - y) * ((1 - z) * tiles[t, i + 1, j, k] + z * tiles[t, i + 1, j, k + 1])
                    + y * ((1 - z) * tiles[t, i + 1, j + 1, k] + z * tiles[t, i + 1, j + 1, k + 1])
                )
                if not np.isnan(value - last):
                    slopes[patch, sample - 1] += weight * (value - last)
                    weights[patch, sample - 1] += weight
                last = value


@_kernel
def sheet_curvatures(smooth: Singles, widths: Floats, across: Singles, within: Singles) -> None:
    """The Hessian's greatest eigenvalue by size, negated, and the size of the next.

    Each derivative is scaled by the smoothing's width along its axis, in nodes.
    """
    s, (p, q, r) = smooth, (widths[0], widths[1], widths[2])
    for i in range(1, s.shape[0] - 1):
        for j in range(1, s.shape[1] - 1):
            for k in range(1, s.shape[2] - 1):
                twice = 2.0 * s[i, j, k]
                xx = p * p * (s[i + 1, j, k] - twice + s[i - 1, j, k])
                yy = q * q * (s[i, j + 1, k] - twice + s[i, j - 1, k])
                zz = r * r * (s[i, j, k + 1] - twice + s[i, j, k - 1])
                xy = (
                    s[i + 1, j + 1, k]
                    - s[i + 1, j - 1, k]
                    - s[i - 1, j + 1, k]
                    + s[i - 1, j - 1, k]
                )
                xz = (
                    s[i + 1, j, k + 1]
                    - s[i + 1, j, k - 1]
                    - s[i - 1, j, k + 1]
                    + s[i - 1, j, k - 1]
                )
                yz = (
                    s[i, j + 1, k + 1]
                    - s[i, j + 1, k - 1]
                    - s[i, j - 1, k + 1]
                    + s[i, j - 1, k - 1]
                )
                xy, xz, yz = xy * p * q / 4, xz * p * r / 4, yz * q * r / 4
                # The roots of the characteristic cubic, by the trigonometric formula.
                mean = (xx + yy + zz) / 3
                xx, yy, zz = xx - mean, yy - mean, zz - mean
                size = np.sqrt(
                    (xx * xx + yy * yy + zz * zz + 2 * (xy * xy + xz * xz + yz * yz)) / 6
                )
                if not size > 0:
                    continue
                product = (
                    xx * (yy * zz - yz * yz) - xy * (xy * zz - yz * xz) + xz * (xy * yz - yy * xz)
                )
                turn = np.arccos(min(max(product / (2 * size**3), -1.0), 1.0)) / 3
                high = mean + 2 * size * np.cos(turn)
                low = mean + 2 * size * np.cos(turn + 2 * np.pi / 3)
                greatest, other = (high, low) if high > -low else (low, high)
                across[i, j, k] = -greatest
                within[i, j, k] = max(abs(other), abs(3 * mean - high - low))
