"""A grown sheet as a fracture, in metres."""

import math

import numpy as np

from fracscope.core.data._arrays import Indices
from fracscope.core.data._fracture import Fracture
from fracscope.core.data._frame import Frame
from fracscope.core.fractures.images._growing import Sheet
from fracscope.core.fractures.images._planes import Plane, surface_on

_MOST_VERTICES = 2000
# Of a cell: what interpolation may add to a crest's error, however clean the image.
_LEAST_ERROR = 0.05


def fracture_of(sheet: Sheet, frame: Frame, curved: bool, synthetic: bool) -> Fracture | None:
    """None for a blob, a pipe, a curving background or the flank of another sheet."""
    width = _width(sheet)
    if width is None or _is_flank(sheet) or _is_round(sheet):
        return None
    lattice = sheet.seed.probe.image.lattice
    vertices, crests = (lattice.positions(places, frame) for places in (sheet.places, sheet.crests))
    plane = Plane.through(
        crests, np.minimum(sheet.strengths, np.quantile(sheet.strengths, 0.8)) ** 2
    )
    cell_m = float(np.linalg.norm(lattice.cell_edges(plane.centre, frame) @ plane.normal))
    faces = None
    if curved:
        used, faces = np.unique(_faces(sheet.nodes), return_inverse=True)
        if len(used) < 3:
            return None
        vertices, faces = vertices[used], faces.reshape(-1, 3)
    return surface_on(
        frame,
        plane,
        vertices,
        faces,
        origin="tracked",
        thickness_m=width * cell_m,
        cone_deg=_cone_deg(sheet, plane, cell_m),
        synthetic=synthetic,
    )


def _width(sheet: Sheet) -> float | None:
    """The full width at half height of the sheet's mean profile, in cells."""
    probe, stride = sheet.seed.probe, len(sheet.crests) // 400 + 1
    gap, half = probe.scale / 5, 25
    profiles, shares = probe.image.profiles(
        sheet.crests[::stride], sheet.normals[sheet.seen][::stride], sheet.spacing / 2, gap, half
    )
    # The even part has no trend. It reaches as far as there are data on both sides.
    slopes = probe.sign * np.diff(profiles)
    slopes = slopes[:, half:] - slopes[:, half - 1 :: -1]
    weights = np.minimum(shares[:, half:], shares[:, half - 1 :: -1])
    reach = int(np.sum(weights.mean(axis=0) > 0.1))
    if reach < 6:
        return None
    slopes = np.average(slopes[:, :reach], axis=0, weights=weights[:, :reach])
    outwards = np.append(0, np.cumsum(slopes)) / 2
    # Among layers, the far values may lie on the next crest.
    outwards -= min(np.median(outwards[-reach // 3 :]), outwards.min() / 2)
    below = int(np.argmax(outwards < outwards[0] / 2))
    # A background that merely curves never levels off.
    if outwards[0] < 0.8 * sheet.strength or below > reach / 2:
        return None
    part = (outwards[0] / 2 - outwards[below]) / (outwards[below - 1] - outwards[below])
    return float(2 * gap * (below - part))


def _is_flank(sheet: Sheet) -> bool:
    """Whether it has a far stronger lobe of the other polarity on one side, and none opposite."""
    probe, stride = sheet.seed.probe, len(sheet.crests) // 40 + 1
    normals = sheet.normals[sheet.seen][::stride]
    responses = probe.responses(sheet.crests[::stride], normals, 4 * probe.scale)[0].mean(axis=0)
    middle = len(responses) // 2
    weaker, stronger = sorted([-responses[:middle].min(), -responses[middle:].min()])
    return bool(stronger > 1.3 * responses[middle] and weaker < 0.3 * responses[middle])


def _is_round(sheet: Sheet) -> bool:
    """Whether it is hardly wider than a patch, and quite other attitudes do nearly as well."""
    probe = sheet.seed.probe
    if Plane.through(sheet.crests).spread[1] > 0.8 * math.hypot(probe.radius, probe.scale):
        return False
    strong = np.flatnonzero(sheet.strengths >= sheet.strength)
    some = strong[:: len(strong) // 24 + 1]
    normals = sheet.normals[sheet.seen][some]
    rivals = probe.rivals(sheet.crests[some], normals, 60, 12, probe.radius)
    return bool(np.quantile(rivals / sheet.strengths[some], 0.3) > 0.7)


def _cone_deg(sheet: Sheet, plane: Plane, cell_m: float) -> float:
    """Patches overlap and noise is smooth, so far fewer crests are independent than measured."""
    probe = sheet.seed.probe
    patches = len(sheet.crests) * sheet.spacing**2 / probe.area
    expected = max(probe.scale * sheet.seed.noise / sheet.strength, _LEAST_ERROR) * cell_m
    return plane.cone_deg(patches, max(float(plane.spread[2]), expected))


def _faces(nodes: Indices) -> Indices:
    """Two triangles a square of the mesh, or one where a corner is missing."""
    stride = math.ceil(math.sqrt(len(nodes) / _MOST_VERTICES))
    nodes = nodes - nodes.min(axis=0)
    numbers = np.full(nodes.max(axis=0) + 1, -1)
    numbers[*nodes.T] = np.arange(len(nodes))
    numbers = numbers[::stride, ::stride]
    corners = numbers[:-1, :-1], numbers[1:, :-1], numbers[1:, 1:], numbers[:-1, 1:]
    squares = np.stack(corners, axis=-1).reshape(-1, 4)
    counts = np.sum(squares >= 0, axis=1)
    whole, cut = squares[counts == 4], squares[counts == 3]
    return np.vstack([whole[:, :3], whole[:, [0, 2, 3]], cut[cut >= 0].reshape(-1, 3)])
