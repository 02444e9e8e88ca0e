"""Piecewise polynomials along one side of a mesh. A field on the mesh is a product of two."""

import numpy as np
from numpy.polynomial import Legendre, polynomial

from fracscope.core.data._arrays import Floats


def lobatto(order: int) -> tuple[Floats, Floats]:
    """Gauss–Lobatto–Legendre nodes on −1 to 1, and their quadrature weights."""
    legendre = Legendre.basis(order)
    nodes = np.concatenate([[-1.0], legendre.deriv().roots().real, [1.0]])
    nodes = (nodes - nodes[::-1]) / 2
    return nodes, 2 / (order * (order + 1) * legendre(nodes) ** 2)


def shapes(order: int, at: Floats, derivative: int = 0) -> Floats:
    """(points, nodes): each node's Lagrange polynomial, or its derivative, at points on −1 to 1."""
    powers = np.linalg.inv(polynomial.polyvander(lobatto(order)[0], order))
    return np.asarray(polynomial.polyval(at, polynomial.polyder(powers, derivative)), float).T


def node_shares(order: int, elements: int) -> Floats:
    """Where the nodes of a row of equal elements lie, from 0 to 1."""
    inside = (lobatto(order)[0][:-1] + 1) / 2
    return np.append(np.add.outer(np.arange(elements), inside), elements) / elements


def interpolation(order: int, elements: int, shares: Floats, derivative: int = 0) -> Floats:
    """(points, nodes): from a row's nodes to points on 0 to 1. A derivative is by the share."""
    along = elements * np.asarray(shares, float)
    element = np.clip(along.astype(int), 0, elements - 1)
    matrix = np.zeros((len(along), order * elements + 1))
    own = shapes(order, 2 * (along - element) - 1, derivative) * (2 * elements) ** derivative
    np.put_along_axis(matrix, order * element[:, None] + np.arange(order + 1), own, axis=1)
    return matrix
