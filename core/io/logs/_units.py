"""The units of log curves, as logging companies spell them."""

import re
import unicodedata

import numpy as np

from fracscope.core.data._arrays import Floats
from fracscope.core.io._field_names import KG_M3_IN, METRES_A_SECOND_IN
from fracscope.core.io._headers import METRES_IN

LENGTHS = METRES_IN | {"cm": 0.01, "mm": 0.001, "in": 0.0254, "0.1 in": 0.00254}
SLOWNESSES = {"us/ft": 1e-6 / 0.3048, "us/m": 1e-6, "ms/m": 1e-3, "s/km": 1e-3, "s/m": 1.0}
SPEEDS = METRES_A_SECOND_IN
DENSITIES = KG_M3_IN | {"lb/ft3": 0.45359237 / 0.3048**3}
SECONDS = {"s": 1.0, "ms": 1e-3, "us": 1e-6}
_SPELLINGS = {
    "m": "meter meters metre metres",
    "ft": "f feet foot",
    "in": "inch inches",
    "0.1 in": ".1in 0.1in 1in",
    "us/ft": "us/f uspf usft usf",
    "us/m": "uspm usm",
    "m/s": "mps ms-1 m.s-1",
    "km/s": "kms kmps kms-1 km.s-1",
    "ft/s": "f/s fts fps",
    "g/cm3": "g/cc g/c3 gm/cc gr/cc gcc gcm3 gm/cm3 gr/cm3 gcm-3 g/ml t/m3",
    "kg/m3": "k/m3 kgm3 kgm-3",
    "lb/ft3": "lbm/ft3 lb/f3 lb/cf pcf",
}
_UNITS = {unit: unit for unit in (*LENGTHS, *SLOWNESSES, *SPEEDS, *DENSITIES, *SECONDS)} | {
    word: unit for unit, words in _SPELLINGS.items() for word in words.split()
}


def known_unit(text: str) -> str | None:
    plain = unicodedata.normalize("NFKC", text).lower().replace("μ", "u").replace("−", "-")
    plain = re.sub(r"sec(onds?|s)?", "s", plain.replace("micro", "u").replace(" per ", "/"))
    return _UNITS.get(re.sub(r"[\s^()\[\]]", "", plain).replace("_", "/"))


def to_si(values: Floats, unit: str) -> Floats:
    """A slowness becomes a velocity."""
    if unit in SLOWNESSES:
        with np.errstate(divide="ignore", over="ignore"):
            return 1 / (values * SLOWNESSES[unit])
    return values * (LENGTHS | SPEEDS | DENSITIES)[unit]
