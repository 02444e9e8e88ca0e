"""From a model's properties to its stiffness, and gradients back again (the paper's eq. 5)."""

from collections.abc import Iterable, Mapping
from typing import Any

import numpy as np

from fracscope.core._errors import InputError
from fracscope.core.data._arrays import Floats
from fracscope.core.elasticity._stiffness import FIRST, SECOND, bond_matrix, plane_axes, to_tensor
from fracscope.core.waves._names import CONSTANTS
from fracscope.core.waves.solver._layout import GENERAL
from fracscope.core.waves.solver._medium import Stiffness, symmetry_of

# By the names of `FIELD_OF`, each a number or an array over the nodes. They are either the
# velocities with Thomsen's parameters and an axis, or constants; and always the density.
Rock = Mapping[str, Any]
ANISOTROPY = ("epsilon", "delta", "gamma")
AXIS = ("tilt", "tilt_azimuth")
_NEGLIGIBLE = 1e-9


def has_constants(rock: Rock) -> bool:
    return "c11" in rock


def is_solid(rock: Rock) -> Any:
    return rock.get("c44" if has_constants(rock) else "vs", 0.0) > 0


def stiffness_of(rock: Rock, rotation_deg: float = 0.0) -> Stiffness:
    """On the axes of a grid whose north has this azimuth."""
    if has_constants(rock):
        given = {pair: rock[name] for name, pair in CONSTANTS.items() if name in rock}
        return _turned(given, plane_axes(rotation_deg, 0.0).T) if rotation_deg else given
    c11, c33, c13, c44, c66 = _own_constants(rock)
    tilt, trend = np.radians(rock["tilt"]), np.radians(rock["tilt_azimuth"] - rotation_deg)
    parts = np.sin(tilt) * np.cos(trend), np.sin(tilt) * np.sin(trend), np.cos(tilt)
    axis = [np.where(abs(part) < _NEGLIGIBLE, 0.0, part) for part in parts]
    # Each term is exactly zero in isotropic rock, which then takes the fast path.
    isotropic = not any(np.any(rock[name]) for name in ANISOTROPY)
    c12 = c11 - 2 * c66
    terms = (c12, c66, c13 - c12, c44 - c66, c11 + c33 - 2 * c13 - 4 * c44)[: 2 if isotropic else 5]
    stiffness = {}
    for row, column in CONSTANTS.values():
        shapes = _tensors(axis, FIRST[row], SECOND[row], FIRST[column], SECOND[column])
        parts_here = [t * shape for t, shape in zip(terms, shapes, strict=False) if np.any(shape)]
        if parts_here:
            stiffness[row, column] = sum(parts_here)
    return stiffness


def _own_constants(rock: Rock) -> tuple[Any, ...]:
    c33, c44 = (rock["density"] * rock[name] ** 2 for name in ("vp", "vs"))
    with np.errstate(invalid="ignore"):
        c13 = np.sqrt((c33 - c44) * (c33 - c44 + 2 * rock["delta"] * c33)) - c44
    return c33 * (1 + 2 * rock["epsilon"]), c33, c13, c44, c44 * (1 + 2 * rock["gamma"])


def _tensors(axis: list[Any], i: int, j: int, k: int, m: int) -> tuple[Any, ...]:
    """One entry of each of the five tensors that an axis of symmetry allows."""

    def across(first: int, second: int, third: int, fourth: int) -> Any:
        return axis[third] * axis[fourth] if first == second else 0.0

    return (
        float(i == j and k == m),
        float(i == k and j == m) + float(i == m and j == k),
        across(i, j, k, m) + across(k, m, i, j),
        across(i, k, j, m) + across(i, m, j, k) + across(j, k, i, m) + across(j, m, i, k),
        axis[i] * axis[j] * axis[k] * axis[m],
    )


def _turned(stiffness: Stiffness, rotation: Floats) -> Stiffness:
    bond, turned = bond_matrix(rotation), {}
    for row, column in CONSTANTS.values():
        shares = np.outer(bond[row], bond[column])
        shares += shares.T - np.diag(np.diag(shares))
        parts = [shares[p] * own for p, own in stiffness.items() if abs(shares[p]) > _NEGLIGIBLE]
        if parts:
            turned[row, column] = sum(parts)
    return turned


def as_constants(rock: Rock, wanted: Iterable[str] = ()) -> Rock:
    stiffness, names = stiffness_of(rock), set(wanted)
    constants = {
        n: stiffness.get(p, 0.0) for n, p in CONSTANTS.items() if p in stiffness or n in names
    }
    return constants | {"density": rock["density"]}


def chain_rule(rock: Rock, rotation_deg: float, name: str, by_constant: Stiffness) -> Any:
    """Stiffness is a smooth function of each cell's own values, so a central difference serves."""
    step = 1e-5 * unit_of(rock, name)
    up, down = (stiffness_of({**rock, name: rock[name] + s}, rotation_deg) for s in (step, -step))
    changes = (own * (up.get(pair, 0) - down.get(pair, 0)) for pair, own in by_constant.items())
    return sum(changes) / (2 * step)


def needs_couplings(rock: Rock, rotation_deg: float, names: Iterable[str]) -> bool:
    """Whether a change in these could take the rock beyond the symmetry of the grid."""
    if has_constants(rock):
        trial = {name: float(np.abs(values).max()) for name, values in rock.items()}
    else:
        trial = {"density": 1.0, "vp": 2.0, "vs": 1.0} | {name: rock[name] for name in AXIS}
        trial |= {name: 0.1 * np.any(rock[name]) for name in ANISOTROPY}
    trial |= {name: trial[name] + 0.01 * unit_of(trial, name) for name in names}
    return symmetry_of(stiffness_of(trial, rotation_deg)) == GENERAL


def unit_of(rock: Rock, name: str) -> float:
    """A change in a property that alters the stiffness by about as much as it is."""
    if name in CONSTANTS:
        return float(np.mean(rock["c33"]))
    return float(np.mean(rock["vp"])) if name in ("vp", "vs") else 90.0 if name in AXIS else 1.0


def unsound_cells(rock: Rock) -> Any:
    """Where some strain would have negative energy, and grow without bound."""
    if has_constants(rock):
        return ~_is_positive(stiffness_of(rock))
    c11, c33, c13, _, c66 = _own_constants(rock)
    sound = (c33 * (c11 - c66) >= c13**2 * (1 - _NEGLIGIBLE)) & (c66 >= 0)
    return ~np.asarray(sound & (rock["vp"] > rock["vs"]) & (rock["vs"] >= 0))


def _is_positive(stiffness: Stiffness) -> Any:
    """Gaussian elimination in every cell at once. A fluid passes by a small allowance."""
    matrix = {pair: stiffness.get(pair, 0.0) for pair in CONSTANTS.values()}
    positive, allowance = np.True_, 1e-6 * stiffness[2, 2]
    for k in range(6):
        pivot = matrix[k, k] + allowance
        positive = positive & (pivot > 0)
        for i, j in CONSTANTS.values():
            if i > k and np.any(matrix[k, i]):
                matrix[i, j] = matrix[i, j] - matrix[k, i] * matrix[k, j] / np.where(
                    pivot, pivot, 1
                )
    return positive


def require_sound(rock: Rock) -> None:
    for label, wrong in (
        ("density of zero or less", rock["density"] <= 0),
        ("Vp of zero or less", rock.get("vp", 1) <= 0),
        ("negative Vs", rock.get("vs", 0) < 0),
    ):
        if np.any(wrong):
            raise InputError(f"The model has a {label}; correct it, or mask it as missing.")
    if not np.any(unsound := unsound_cells(rock)):
        return
    where = f" in {np.count_nonzero(unsound):,} cells" if np.ndim(unsound) else ""
    if has_constants(rock):
        cause = "its constants are not positive definite; check their signs and units"
    elif np.any(unsound_cells({**rock, **dict.fromkeys(ANISOTROPY, 0.0)})):
        cause = "Vs is above 0.866 Vp; lower it"
    elif np.any(unsound & (rock["delta"] > rock["epsilon"])):
        cause = "δ exceeds ε by more than its Vs allows; lower δ"
    else:
        cause = "no rock has its ε, δ and γ; bring them nearer to zero"
    raise InputError(f"The model would be unstable{where}, as {cause}.")


def speeds(rock: Rock) -> tuple[float, float, float]:
    """The slowest wave, a typical P wave and the fastest, by the grid's axes or the rock's own."""
    if has_constants(rock):
        normal, shears = ([rock.get(f"c{i}{i}", 0.0) for i in own] for own in ("123", "456"))
    else:
        c11, c33, _, c44, c66 = _own_constants(rock)
        normal, shears = [c11, c33], [c44, c66]
    p, s = ([np.sqrt(c / rock["density"]) for c in own] for own in (normal, shears))
    slowest = min(float(np.where(v > 0, v, np.inf).min()) for v in p + s)
    return slowest, float(np.mean([np.median(v) for v in p])), max(float(np.max(v)) for v in p)


def p_speed(rock: Rock) -> Any:
    """Roughly the mean over directions."""
    if has_constants(rock):
        return np.sqrt((rock["c11"] + rock["c22"] + rock["c33"]) / (3 * rock["density"]))
    return rock["vp"] * np.sqrt(1 + rock["epsilon"])


def acoustic(rock: Rock) -> tuple[Rock, list[str]]:
    """Tilted TI rock that carries P alone, and what had to be changed to make it so."""
    warnings = []
    if has_constants(rock):
        rock = _nearest_transverse(rock)
        warnings.append("The model's constants were reduced to transverse isotropy about one axis.")
    if count := np.count_nonzero(rock["delta"] > rock["epsilon"]):
        where = f" in {count:,} cells" if np.ndim(rock["delta"] - rock["epsilon"]) else ""
        warnings.append(
            f"δ exceeds ε{where}, which acoustic waves cannot bear; it was lowered to ε."
        )
    delta = np.minimum(rock["delta"], rock["epsilon"])
    return {**rock, "vs": 0.0, "gamma": 0.0, "delta": delta}, warnings


def _nearest_transverse(rock: Rock) -> Rock:
    stiffness, mean = stiffness_of(rock), np.zeros((6, 6))
    for pair, values in stiffness.items():
        mean[pair] = mean[pair[::-1]] = np.mean(values)
    # Of this contraction's three principal values, the axis has the odd one.
    values, vectors = np.linalg.eigh(np.einsum("ijkk->ij", to_tensor(mean)))
    axis = vectors[:, 0 if values[1] - values[0] > values[2] - values[1] else 2]
    axis = axis if axis[2] >= 0 else -axis
    tilt, trend = np.degrees([np.arccos(min(axis[2], 1)), np.arctan2(axis[1], axis[0])])
    own = _turned(stiffness, plane_axes(trend + 90, tilt).T)
    pairs = ((0, 0), (1, 1)), ((0, 2), (1, 2)), ((3, 3), (4, 4))
    c11, c13, c44 = ((own.get(a, 0.0) + own.get(b, 0.0)) / 2 for a, b in pairs)
    c33 = own[2, 2]
    return {
        "vp": np.sqrt(c33 / rock["density"]),
        "density": rock["density"],
        "epsilon": (c11 - c33) / (2 * c33),
        "delta": ((c13 + c44) ** 2 - (c33 - c44) ** 2) / (2 * c33 * (c33 - c44)),
        "tilt": float(tilt),
        "tilt_azimuth": float(trend),
    }
