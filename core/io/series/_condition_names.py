"""The names and units of what may be known of each record."""

import re
import unicodedata

from fracscope.core.io._headers import PASCALS_IN, words_of

# Each unit's spellings, its size and its zero in the series' own unit.
UNITS: dict[str, dict[str, tuple[str, float, float]]] = {
    "temperature": {
        "C": ("c degc celsius centigrade oc", 1.0, 0.0),
        "K": ("k degk kelvin", 1.0, -273.15),
        "F": ("f degf fahrenheit", 5 / 9, -160 / 9),
    },
    "pressure": {
        unit: (unit.lower(), size, 0.0)
        for unit, size in (PASCALS_IN | {"GPa": 1e9, "kbar": 1e8, "mbar": 1e2, "hPa": 1e2}).items()
    },
    "strain": {
        "fraction": ("fraction", 1.0, 0.0),
        "percent": ("percent pct", 1e-2, 0.0),
        "millistrain": ("millistrain mstrain mε permille", 1e-3, 0.0),
        "microstrain": ("microstrain ustrain μstrain με ue ppm", 1e-6, 0.0),
    },
}
FIELD_OF = {"temperature": "temperature_c", "pressure": "pressure_pa", "strain": "strain"}
_NAMES = {
    "temperature": re.compile(r"temp(?!s$|o$)(s|[eé]rat\w*)?\d*|temperaturas?"),
    "pressure": re.compile(r"press(ures?|ion)?|pres|druck|stress|p[cp]?|sigma\d?"),
    "strain": re.compile(r"(micro|milli|u|μ)?strains?|dehnung|eps(ilon)?|ε"),
}
_IN_A_NAME = re.compile(
    r"(?:(?<![^\W_])(?P<sign>-)|(?<![\d.,]))(?P<size>\d+(?:[.,]\d+)?)[ _]?"
    r"(?P<unit>(?:°|deg)[ _]?[CKFckf]|[CKF]|[kMG]?Pa|bar|psi)(?![^\W_])"
)


def unit_named(role: str, label: str) -> str | None:
    plain = unicodedata.normalize("NFKC", label).replace("%", " percent ")
    plain = re.sub(r"μm/m|um/m", " ppm ", plain).replace("mm/m", " permille ")
    words = set(words_of(plain.replace("‰", " permille ")))
    return next((u for u, (spelt, *_) in UNITS[role].items() if words & {*spelt.split()}), None)


def role_named(header: str, remark: str = "") -> str | None:
    """Temperature, pressure, strain, time or None. `remark` is from a row of units."""
    words = words_of(re.sub(r"(?<=[a-z]{2})(?=[A-Z])", " ", header))
    for role, pattern in _NAMES.items():
        if any(map(pattern.fullmatch, words)):
            return role
    label = f"{header} {remark}"
    if words[:1] in (["t"], ["temps"]):
        if unit_named("temperature", label):
            return "temperature"
        is_bare = len(words_of(label)) == 1
        return "temperature" if is_bare and header.strip() not in ("t", "Temps") else "time"
    if re.search(r"(?i)°\s*[cf]\b|℃|deg_?[cf]\b|celsius|kelvin|fahrenheit", label):
        return "temperature"
    if unit_named("pressure", label):
        return "pressure"
    return "time" if {"time", "times", "date", "dates", "elapsed"} & set(words) else None


def is_condition_title(cell: str) -> bool:
    """Whether a cell opens a row of conditions. A plain 'time' is that of the samples."""
    if {"date", "dates", "elapsed"} & set(words_of(cell)):
        return True
    return role_named(cell) in FIELD_OF and len(cell.strip()) > 1 and not _IN_A_NAME.search(cell)


def conditions_in_names(names: list[str]) -> dict[str, list[float]]:
    """Columns, by header, from names such as '20 °C' or 'core_5MPa', if every name has one."""
    found: dict[str, list[float]] = {}
    for name in names:
        own = {}
        for part in _IN_A_NAME.finditer(unicodedata.normalize("NFKC", name)):
            for role in ("temperature", "pressure"):
                if unit := unit_named(role, part["unit"]):
                    _, size, zero = UNITS[role][unit]
                    value = float((part["sign"] or "") + part["size"].replace(",", "."))
                    own[FIELD_OF[role]] = value * size + zero
        for field, value in own.items():
            found.setdefault(field, []).append(value)
    return {k: own for k, own in found.items() if len(own) == len(names) and len(set(own)) > 1}
