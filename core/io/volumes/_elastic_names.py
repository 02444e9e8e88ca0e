"""The fields of an anisotropic model: 'C11 (GPa)' is c11_pa, and 'Tilt (°)' is tilt_deg."""

import re
from collections.abc import Collection

from fracscope.core.io._headers import words_of

_PASCALS_IN = {"gpa": 1e9, "mpa": 1e6, "kpa": 1e3, "pa": 1.0}
_CONSTANT = re.compile(rf"c([1-6])([1-6])(?:in)?({'|'.join(_PASCALS_IN)})?")
_THOMSEN = {
    "epsilon": "(thomsens?)?(epsilon|eps|ε)",
    "delta": "(thomsens?)?(delta|δ)",
    "gamma": "(thomsens?)?(gamma|γ)",
    "tilt_deg": "(axis)?tilt(deg|degrees)?",
    "tilt_azimuth_deg": "(tilt|axis)azimuth(deg|degrees)?",
}


def elastic_name(label: str) -> str | None:
    text = "".join(words_of(label))
    if found := _CONSTANT.fullmatch(text):
        return f"c{''.join(sorted(found.group(1, 2)))}_pa"
    return next((name for name, form in _THOMSEN.items() if re.fullmatch(form, text)), None)


def elastic_names(labels: Collection[str]) -> dict[str, str]:
    """By label. One such word alone, as in C14 or Gamma, may mean something else."""
    found = {label: name for label in labels if (name := elastic_name(label))}
    return found if len(found) > 1 or "epsilon" in found.values() else {}


def is_constant(name: str) -> bool:
    return re.fullmatch(r"c[1-6]{2}_pa", name) is not None


def stated_pascals(*texts: str) -> float | None:
    """The size of the unit that one of these names."""
    words = (word.lstrip("c123456") for text in texts for word in words_of(text))
    return next((_PASCALS_IN[word] for word in words if word in _PASCALS_IN), None)
