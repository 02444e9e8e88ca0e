"""The front as a mesh."""

import numpy as np

from fracscope.core.data._angles import TO_DEPTH_NORTH_EAST
from fracscope.core.data._arrays import Floats, Indices


def ellipsoid_mesh(tensor: Floats) -> tuple[Floats, Indices]:
    """Vertices (depth, north, east) and triangles of the front in scaled coordinates.

    At time t the front in metres is this mesh times √(4πt), about the source.
    """
    import pyvista

    sphere = pyvista.Icosphere(nsub=3)
    vertices = np.asarray(sphere.points, dtype=float) @ principal_half_axes(tensor)
    return vertices, np.array(sphere.regular_faces, dtype=np.intp)


def principal_half_axes(tensor: Floats) -> Floats:
    """One half-axis a row, ascending, in depth, north, east."""
    values, vectors = np.linalg.eigh(tensor)
    vectors[:, 0] *= np.sign(np.linalg.det(vectors))  # a mirror would turn the mesh inside out
    return (vectors * np.sqrt(values)).T[:, TO_DEPTH_NORTH_EAST]
