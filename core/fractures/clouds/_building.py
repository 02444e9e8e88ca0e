"""Weighted events as a fracture, with its outline and thickness."""

import numpy as np
from scipy.spatial import ConvexHull, KDTree

from fracscope.core.data._arrays import Floats, Indices, Mask
from fracscope.core.data._catalog import Catalog
from fracscope.core.data._fracture import Fracture, plane_axes, pole_of, strike_and_dip
from fracscope.core.fractures.clouds._location_errors import location_errors
from fracscope.core.fractures.clouds._orientation import NoPlane, orient
from fracscope.core.fractures.clouds._patches import FEWEST_EVENTS
from fracscope.core.fractures.clouds._sampling import sample_rows

MOST_CORNERS = 12
_OUTLINED_EVENTS = 2000


def require_enough(count: float) -> None:
    if count < FEWEST_EVENTS:
        raise NoPlane(
            f"Too few events: a plane needs {FEWEST_EVENTS} at different places, and there "
            f"{'is' if count == 1 else 'are'} {count:.0f}; select more."
        )


def build_fracture(
    catalog: Catalog, rows: Indices, weights: Floats, is_member: Mask | None = None
) -> Fracture:
    """The plane through `rows`, each weighted by its chance of belonging to it."""
    if is_member is None:
        is_member = weights >= weights.max(initial=0) / 2
    require_enough(int(is_member.sum()))
    points, errors = catalog.positions.take(rows, axis=0), location_errors(catalog, rows)
    found = orient(points, weights, errors)
    normal = pole_of(*strike_and_dip(found.normal))
    spokes, axes = points.compress(is_member, axis=0) - found.centre, plane_axes(normal)
    outlined = sample_rows(len(spokes), _OUTLINED_EVENTS, np.random.default_rng(0))
    return Fracture.flat(
        catalog.frame,
        normal,
        found.centre + _outline(spokes[outlined] @ axes.T) @ axes,
        origin="events",
        thickness_m=2 * float(np.quantile(np.abs(spokes @ normal), 0.95)),
        cone_deg=found.cone_deg,
        catalog=catalog,
        members=rows[is_member],
        note=f"Location errors from {errors.source}." if errors else "",
        synthetic=catalog.synthetic,
    )


def _outline(places: Floats) -> Floats:
    """The convex hull of all but the loneliest events, less its least telling corners."""
    if len(places) >= 30:
        gaps = KDTree(places).query(places, [7])[0][:, 0]
        places = places[gaps <= max(1.8 * np.median(gaps), np.quantile(gaps, 0.94))]
    # Joggling lets Qhull through events that lie exactly in a row.
    corners = places[ConvexHull(places, qhull_options="QJ").vertices]
    while len(corners) > 3:
        back, ahead = (np.roll(corners, shift, axis=0) - corners for shift in (1, -1))
        ears = np.abs(back[:, 0] * ahead[:, 1] - back[:, 1] * ahead[:, 0]) / 2
        if len(corners) <= MOST_CORNERS and ears.min() > 0.02 * corners.std(axis=0).prod():
            break
        corners = np.delete(corners, ears.argmin(), axis=0)
    return corners
