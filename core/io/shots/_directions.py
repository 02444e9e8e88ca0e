"""Which way a row of a geometry table points: by angles, or by the letters of its components."""

import re

import numpy as np

from fracscope.core._errors import InputError
from fracscope.core.data._angles import direction
from fracscope.core.data._arrays import Floats

DOWN = np.array([0.0, 0.0, 1.0])
# Each letter's azimuth from the sensor's own, and its dip.
_ANGLES = {
    **dict.fromkeys("N1Y", (0, 0)),
    **dict.fromkeys("E2X", (90, 0)),
    **dict.fromkeys("ZU", (0, -90)),
    **dict.fromkeys("DV", (0, 90)),
}
_WORDS = {"NORTH": "N", "EAST": "E", "UP": "U", "DOWN": "D", "VERTICAL": "V", "H1": "1", "H2": "2"}
_NOTES = {
    "Z": "Component Z was read as positive up; write D for one that is positive down.",
    "V": "A vertical component was read as positive down, the SEG polarity; write U for up.",
    **dict.fromkeys("XY", "Components X and Y were read as east and north."),
}


def aimed(azimuth_deg: float, dip_deg: float) -> Floats:
    """A unit vector, with exact zeros along the axes."""
    vector = direction(azimuth_deg, dip_deg)
    return np.where(np.abs(vector) < 1e-15, 0.0, vector)


def letters_of(text: str) -> str:
    return "".join(_WORDS.get(word, word) for word in re.findall(r"[^\W_]+", text.upper()))


def is_several(letters: str) -> bool:
    return len(letters) > 1 and set(letters) <= _ANGLES.keys()


def directions_of(
    letters: str, azimuth: float, dip: float, usual_azimuth: float | None, notes: list[str]
) -> list[Floats]:
    """One for each channel of the row. Angles that are not given are NaN."""
    has_azimuth, has_dip = not np.isnan(azimuth), not np.isnan(dip)
    if abs(dip) > 90 or abs(azimuth) > 360:
        raise InputError("has an impossible angle; a dip runs from -90° (up) to 90° (down)")
    if not is_several(letters):
        if abs(dip) == 90 or (has_azimuth and has_dip):
            return [aimed(azimuth if has_azimuth else 0.0, dip)]
        if has_azimuth and not _ANGLES.get(letters, (0, 0))[1]:
            return [aimed(azimuth, 0.0)]
        if has_dip and (dip or not letters):
            raise InputError("has a dip but no azimuth; add it")
        if not letters:
            notes.append(
                "Forces and channels with no direction were read as vertical and positive down; "
                "if that is wrong, give a component, or an azimuth and a dip."
            )
            return [DOWN]
        if letters not in _ANGLES:
            raise InputError(
                f"has the component '{letters}'; use N, E, Z, D, 1 or 2, or an azimuth and a dip"
            )
    elif (has_dip and dip) or (has_azimuth and set(letters) & set("XY")):
        raise InputError(
            f"does not fix the directions of {letters}; give each channel a row, with its own "
            "azimuth and dip"
        )
    turn = azimuth if has_azimuth else usual_azimuth
    if turn is None and set(letters) & set("12"):
        raise InputError("needs the azimuth of component 1; add it, or give one (--sensor-azimuth)")
    notes += [_NOTES[letter] for letter in letters if letter in _NOTES]
    found = [aimed((turn or 0.0) + _ANGLES[own][0], _ANGLES[own][1]) for own in letters]
    if not np.allclose(np.inner(found, found), np.eye(len(found))):
        raise InputError(f"has one axis twice in {letters}; list each once, as in ZNE")
    return found
