"""The sheet near one place: its attitude, polarity and scale, and the patch that shows it."""

import dataclasses
from dataclasses import dataclass

import numpy as np
from scipy.ndimage import maximum_filter1d

from fracscope.core._progress import Progress
from fracscope.core.data._arrays import Floats
from fracscope.core.fractures.images._image import Image
from fracscope.core.fractures.images._parameters import TrackParameters
from fracscope.core.fractures.images._probe import Probe, tilted

_SCALES = 2 ** np.arange(0, 3.1, 0.5)
_RADII = (2.5, 4.0, 6.0, 9.0, 13.0)
# A patch grows until the sheet stands this far above the noise.
_CLEAR = 10.0
_WORTH_WIDENING = 1.1
_CLICK_ERROR = 2.5
_SIGNS = {"automatic": (1, -1), "peak": (1,), "trough": (-1,)}


@dataclass(frozen=True, eq=False)
class Seed:
    probe: Probe
    centre: Floats
    normal: Floats
    strength: float
    noise: float

    @property
    def significance(self) -> float:
        return self.strength / self.noise

    def is_like(self, other: "Seed") -> bool:
        cosine = abs(float(self.normal @ other.normal))
        return self.probe.sign == other.probe.sign and cosine > 0.9


def find_seed(
    image: Image, place: Floats, parameters: TrackParameters, progress: Progress
) -> Seed | None:
    """The smallest patch that shows a sheet clearly, or else the one that shows it best."""
    best: Seed | None = None
    radii = [r for r in _RADII if r <= max(np.median(image.lattice.shape) / 5, _RADII[0])]
    for done, radius in enumerate(radii):
        progress(done / len(radii), "Looking for the sheet")
        seed = _seed_with(image, place, radius, parameters)
        if seed is None or seed.significance < parameters.significance:
            continue
        if best is not None and not best.is_like(seed):
            break  # the wider patch has found another sheet
        # A patch must be wider than the sheet is thick to tell its attitude.
        wide = seed.probe.scale < radius / 1.8
        if wide and seed.significance >= _CLEAR:
            return seed
        if best is None or seed.significance > _WORTH_WIDENING * best.significance:
            best = seed
    return best


def _seed_with(
    image: Image, place: Floats, radius: float, parameters: TrackParameters
) -> Seed | None:
    if parameters.scale is None:
        scales = _SCALES[(radius / 7 <= _SCALES) & (radius / 1.2 >= _SCALES)]
        first = max(radius / 3, 1.2)
    else:
        first = np.clip(parameters.scale / np.cbrt(image.lattice.grid.spacing.prod()), 1, radius)
    probe = Probe(image, float(first), radius)
    probe, centre, normal = _strongest(probe, place, _SIGNS[parameters.polarity])
    centre, normal = _aligned(probe, centre, normal)
    if parameters.scale is not None:
        across = np.linalg.norm(normal / image.lattice.grid.spacing)
        scales = np.clip([parameters.scale * across], 0.7, 2 * _SCALES[-1])
    # Lindeberg's normalisation, by which a Gaussian ridge is strongest at its own width.
    probes = [dataclasses.replace(probe, scale=float(scale)) for scale in scales]
    found = [each.crests(centre[None], normal[None], each.scale / 2) for each in probes]
    choice = np.argmax([crest.strengths[0] for crest in found] / np.sqrt(scales))
    probe, crest = probes[choice], found[choice]
    centre = centre + crest.shifts[0] * normal
    if not crest.strengths[0] > 0 or not image.holds(centre[None])[0]:
        return None
    # More than the square root: by an edge, the filter is cut short as well as the patch.
    noise = probe.noise(centre, normal) / max(crest.shares[0], 1e-6) ** 0.75
    return Seed(probe, centre, normal, float(crest.strengths[0]), float(noise))


def _strongest(probe: Probe, place: Floats, signs: tuple[int, ...]) -> tuple[Probe, Floats, Floats]:
    """The polarity, place and rough attitude that respond most, within a click's error."""
    normals = _hemisphere(120)
    lobe = round(3 * probe.scale / probe.gap)
    reach = max(_CLICK_ERROR, probe.scale) + lobe * probe.gap
    responses, shares = probe.responses(np.tile(place, (len(normals), 1)), normals, reach)
    scores = np.array([sign * responses * np.sqrt(shares) for sign in signs])
    # A side lobe of a strong sheet must not outbid the weak sheet that was clicked.
    beside = maximum_filter1d(-scores, 2 * lobe + 1, axis=2)
    scores = np.where(beside > 1.25 * scores, 0.4 * scores, scores)[:, :, lobe + 1 : -lobe - 1]
    shifts = (np.arange(scores.shape[2]) - scores.shape[2] // 2) * probe.gap
    # Among layers, the one under the click is meant.
    scores *= np.exp(-((shifts / shifts[-1]) ** 2) / 2)
    sign, attitude, step = np.unravel_index(scores.argmax(), scores.shape)
    centre = place + shifts[step] * normals[attitude]
    return dataclasses.replace(probe, sign=signs[sign]), centre, normals[attitude]


def _aligned(probe: Probe, centre: Floats, normal: Floats) -> tuple[Floats, Floats]:
    for angle in np.radians([10, 6, 3, 1.5]):
        normals = np.vstack([normal, tilted(normal[None], angle, 6)[0]])
        crests = probe.crests(np.tile(centre, (len(normals), 1)), normals, probe.scale / 2)
        best = crests.strengths.argmax()
        centre, normal = centre + crests.shifts[best] * normals[best], normals[best]
    return centre, normal


def _hemisphere(count: int) -> Floats:
    down = (np.arange(count) + 0.5) / count
    turns, level = np.arange(count) * np.pi * (3 - np.sqrt(5)), np.sqrt(1 - down**2)
    return np.column_stack([down, level * np.cos(turns), level * np.sin(turns)])
