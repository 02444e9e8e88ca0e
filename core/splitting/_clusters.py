"""Groups the answers of many windows, and chooses the window to report."""

import numpy as np
from scipy.cluster.hierarchy import fcluster, linkage

from fracscope.core.data._arrays import Floats, Indices

# Answers this far apart, on average, belong to different clusters.
_ANGLE_SCALE = np.radians(12)
_PERIOD_SHARE = 0.12


def cluster_windows(
    found: Floats, errors: Floats, period: float, limit: float
) -> tuple[Indices, int]:
    """Each window's cluster, numbered from 0 for the best, and the best window of that one.

    A cluster is worth the sum of its windows' precisions, so it must be both large and sharp.
    """
    if len(found) == 1:
        return np.zeros(1, np.intp), 0
    scales = np.array([_ANGLE_SCALE, _PERIOD_SHARE * min(period, limit)])
    # Directions are axes, so they lie on a circle of twice their angle.
    circle = np.array([np.cos(2 * found[:, 0]), np.sin(2 * found[:, 0])]) / (2 * scales[0])
    points = np.column_stack([*circle, found[:, 1] / scales[1]])
    labels = fcluster(linkage(points, "average"), 1.0, "distance") - 1
    vagueness = np.linalg.norm(errors / scales, axis=1)
    worth = np.bincount(labels, 1 / np.hypot(vagueness, 1))
    ranks = np.argsort(np.argsort(-worth, kind="stable"))[labels]

    members = np.flatnonzero(ranks == 0)
    # The window with the least error alone would often be one whose noise flatters it.
    off_centre = np.linalg.norm(points[members] - np.median(points[members], axis=0), axis=1)
    typical = members[off_centre <= np.median(off_centre)]
    return ranks, int(typical[np.argsort(vagueness[typical], kind="stable")[len(typical) // 4]])
