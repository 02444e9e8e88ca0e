"""Checks of whether a cloud suits the model of a diffusing front."""

import numpy as np

from fracscope.core.data._angles import azimuth_and_plunge
from fracscope.core.data._arrays import Floats
from fracscope.core.diffusivity._fronts import enclosing_value, squared_lengths, whitened

FLAT_RATIO = 7
# The mean of the events' directions is 0 for a whole ellipsoid and 0.5 for half of one.
_ONE_SIDED_MEAN = 0.3
_EXPONENT_MARGIN = 0.15
_MOST_CHECKED = 50_000


def growth_exponent(reach: Floats, elapsed: Floats) -> tuple[float, float]:
    """The n of r ∝ tⁿ along the cloud's edge and its standard error; NaN for a small cloud."""
    bins = np.array_split(np.argsort(elapsed), min(10, max(len(elapsed) // 15, 1)))
    if len(bins) < 4:
        return np.nan, np.nan
    log_times = np.log([np.median(elapsed[members]) for members in bins])
    edges = np.array([enclosing_value(reach[members], 0.9) for members in bins])
    if np.ptp(log_times) < 1e-3 or not edges.all():
        return np.nan, np.nan
    (slope, _), covariance = np.polyfit(
        log_times - log_times.mean(), np.log(edges) / 2, 1, cov=True
    )
    return 0.5 + float(slope), float(np.sqrt(covariance[0, 0]))


def diagnose(
    scaled: Floats, elapsed: Floats, tensor: Floats, share: float
) -> tuple[float, list[str]]:
    """The growth exponent, and a warning for each way in which the cloud does not suit."""
    count = len(elapsed)
    if count > _MOST_CHECKED:
        sample = np.random.default_rng(0).integers(count, size=_MOST_CHECKED)
        scaled, elapsed = scaled[:, sample], elapsed[sample]
    rounded = whitened(scaled, tensor)
    reach = squared_lengths(rounded)
    smallest, middle, largest = np.linalg.eigvalsh(tensor)
    warnings = []
    if middle > FLAT_RATIO * smallest:
        warnings.append(
            f"The cloud is flat ({np.sqrt(smallest / middle):.2f} times as thick as wide): the "
            "smallest value may reflect a fracture zone's width or location error, not diffusion."
        )
    if largest > FLAT_RATIO * middle:
        warnings.append(
            "The cloud is line-like: the two smaller values may reflect location error, "
            "not diffusion."
        )
    mean = np.mean(rounded / np.sqrt(np.maximum(reach, 1e-300)), axis=1)
    if np.linalg.norm(mean) > max(_ONE_SIDED_MEAN, 2 / np.sqrt(count)):
        warnings.append(
            f"The cloud is one-sided, lying mostly {_side(np.linalg.cholesky(tensor) @ mean)} the "
            "source: check the source, as an ellipsoid centred on it is partly empty."
        )
    exponent, error = growth_exponent(reach, elapsed)
    if abs(exponent - 0.5) > max(_EXPONENT_MARGIN, 2.5 * error):
        warnings.append(
            f"The growth is not diffusion-like: distance goes as time to the power {exponent:.2f}, "
            "not 0.5, so D is only an apparent value; check the start and the time range."
        )
    if count * (1 - share) < 5:
        warnings.append(
            "Fewer than 5 events lie ahead of the front, so it rests on the outermost few and "
            "the intervals are too narrow; lower the enclosed share or add events."
        )
    return exponent, warnings


def _side(offset: Floats) -> str:
    if azimuth_and_plunge(offset)[1] > 45:
        return "below" if offset[2] > 0 else "above"
    points = (
        "north",
        "north-east",
        "east",
        "south-east",
        "south",
        "south-west",
        "west",
        "north-west",
    )
    return points[round(float(np.degrees(np.arctan2(offset[1], offset[0]))) / 45) % 8] + " of"
