"""What a column or a variable holds: 'Vp (km/s)' and 'vp_2020-03-01' both hold Vp."""

import re
from typing import NamedTuple

from fracscope.core.io._headers import bracketed, words_of

METRES_A_SECOND_IN = {"m/s": 1.0, "km/s": 1000.0, "ft/s": 0.3048}
KG_M3_IN = {"kg/m3": 1.0, "g/cm3": 1000.0}
FIELD_OF_ROLE = {"vp": "vp_m_s", "vs": "vs_m_s", "vp_vs": "vp_vs", "density": "density_kg_m3"}
# A velocity that does not say of which wave.
ANY_VELOCITY = "velocity"

_UNITS = {
    word: unit
    for unit, words in {
        "m/s": "ms ms1 mps msec",
        "km/s": "kms kms1 kmps kmsec",
        "ft/s": "fts fts1 fps ftsec",
        "kg/m3": "kgm3",
        "g/cm3": "gcm3 gcc",
    }.items()
    for word in words.split()
}
_SHORT_WORDS = {
    **dict.fromkeys(("meter", "meters", "metre", "metres"), "m"),
    **dict.fromkeys(("kilometer", "kilometers", "kilometre", "kilometres"), "km"),
    **dict.fromkeys(("second", "seconds"), "s"),
    **dict.fromkeys(("per", "in"), ""),
}
_WAVE = r"v{0}|{0}(wave)?(vel|velocity|speed)|(vel|velocity){0}|v{0}(vel|velocity|model)"
_COVERAGE = "(resolution|resol|res|rde|dws|hits?|hitcount|nhits?|khit)"
_PATTERNS = {
    "vp_vs": r"(ratio)?vp(to|over)?vs(ratio|model)?|psratio",
    "vp_m_s": _WAVE.format("p"),
    "vs_m_s": _WAVE.format("s"),
    ANY_VELOCITY: "v|vel|velocity",
    "density_kg_m3": "density|rho|rhob|dens|bulkdensity",
    "vp_vs_resolution": f"vpvs{_COVERAGE}|{_COVERAGE}vpvs",
    "vp_resolution": f"v?p{_COVERAGE}(?<!pres)|{_COVERAGE}v?p",
    "vs_resolution": f"v?s{_COVERAGE}|{_COVERAGE}v?s",
    "resolution": f"(?!res$){_COVERAGE}",
}
_DATE = re.compile(
    r"(?<!\d)((?:19|20)\d\d)(?:[-_./]?(0[1-9]|1[0-2])(?:[-_./]?([0-3]\d)"
    r"(?:[T _](\d\d):?(\d\d)(?::?(\d\d(?:\.\d+)?))?Z?)?)?)?(?!\d)"
)
_NUMBERED = re.compile(r"(?i)[ _-]*(?:t|time|step|survey)?[ _-]*(\d{1,3})(?=\s*([(\[].*)?$)")
_WORDED = re.compile(r"(?i)[ _-]*(?:baseline|before|(monitor|after)[ _-]?(\d{1,3})?)[_-]?")


class FieldName(NamedTuple):
    """`name` is None for a quantity that is not known."""

    name: str | None
    unit: str | None


def field_unit(text: str) -> str | None:
    return _UNITS.get("".join(_SHORT_WORDS.get(word, word) for word in words_of(text)))


def field_of(label: str) -> FieldName:
    remark = bracketed(label)
    unit = field_unit(remark)
    if "%" in label or {"percent", "pct"} & set(words_of(label)):
        return FieldName(None, None)  # an anomaly
    words = words_of(label.replace(remark, " ") if remark else label)
    for length in (3, 2, 1):
        if not unit and len(words) > length and (unit := field_unit(" ".join(words[-length:]))):
            words = words[:-length]
    text = "".join(words)
    name = next((name for name, form in _PATTERNS.items() if re.fullmatch(form, text)), None)
    return FieldName(name, unit)


def field_in_file_name(name: str) -> str | None:
    """The quantity that a name such as marine.vp or Vs_final.txt speaks of, if only one."""
    joined = re.sub(r"(?i)vp[-_]?(to|over)?[-_]?vs", " vpvs ", name)
    found = {field_of(word).name for word in re.findall(r"[A-Za-z]+", joined)}
    found &= set(FIELD_OF_ROLE.values())
    return found.pop() if len(found) == 1 else None


def split_survey(label: str) -> tuple[str, str | int | None]:
    """A label without its survey, and the survey's ISO time or its number."""
    if found := _DATE.search(label):
        year, month, day, hour, minute, second = found.groups()
        time = f"{year}-{month or '01'}-{day or '01'}T{hour or '00'}:{minute or '00'}"
        rest = label[: found.start()].rstrip(" _-@") + label[found.end() :]
        return rest.strip(" _-@"), f"{time}:{second or '00'}"
    if not field_of(label).name and (found := _NUMBERED.search(label)):
        rest = label[: found.start()] + label[found.end() :]
        if field_of(rest).name:
            return rest, int(found[1])
    if (found := _WORDED.search(label)) and field_of(rest := label.replace(found[0], "")).name:
        return rest, int(found[2] or 1) if found[1] else 0
    return label, None


def field_role(label: str) -> str | None:
    name = field_of(split_survey(label)[0]).name
    return next((role for role, own in FIELD_OF_ROLE.items() if own == name), None)
