"""Splits a column's header into a name and a unit."""

import re
import unicodedata

METRES_IN = {"m": 1.0, "km": 1000.0, "ft": 0.3048}
RATE_IN_SI = {
    "m3/s": 1.0,
    "m3/min": 1 / 60,
    "m3/h": 1 / 3600,
    "L/s": 1e-3,
    "L/min": 1e-3 / 60,
    "bbl/min": 0.158987294928 / 60,
    "gal/min": 0.003785411784 / 60,
}
PASCALS_IN = {"Pa": 1.0, "kPa": 1e3, "MPa": 1e6, "bar": 1e5, "psi": 6894.757293168}
# The units of time within a trace, as `words_of` spells them.
SAMPLE_SECONDS_IN = {
    **dict.fromkeys(("s", "sec", "second", "seconds"), 1.0),
    **dict.fromkeys(("ms", "msec", "milliseconds"), 1e-3),
    **dict.fromkeys(("us", "μs", "usec", "μsec", "microseconds"), 1e-6),
    **dict.fromkeys(("ns", "nsec", "nanoseconds"), 1e-9),
}

_SPELLINGS = {
    "m": "m meter meters metre metres masl mbsl mamsl",
    "km": "km kilometer kilometers kilometre kilometres kmbsl kmasl",
    "ft": "ft feet foot usft ftus",
    "deg": "deg degree degrees dd dege degn",
    "ms": "ms msec milliseconds",
    "s": "s sec secs second seconds",
    "min": "min mins minute minutes",
    "h": "h hr hrs hour hours",
    "d": "d day days",
    "m3/s": "m3s",
    "m3/min": "m3min",
    "m3/h": "m3h m3hr",
    "L/s": "ls lps lsec",
    "L/min": "lmin lpm",
    "bbl/min": "bblmin bpm",
    "gal/min": "galmin gpm",
    **{unit: unit.lower() for unit in PASCALS_IN},
}
_UNITS = {word: unit for unit, words in _SPELLINGS.items() for word in words.split()}
# Words that qualify a name without changing its role.
_FILLERS = frozenset(
    re.findall(
        r"\w+",
        "local utm event origin hypocenter hypocentre hypo rel relative reloc wgs84 utc gmt "
        "coord coordinate pos position loc in asl bsl msl iso preferred",
    )
)
_BRACKETED = re.compile(r"[(\[{](.*?)[)\]}]")


def words_of(text: str) -> list[str]:
    return re.findall(r"[^\W_]+", unicodedata.normalize("NFKC", text).lower().replace("°", " deg "))


def unit_of(text: str) -> str | None:
    """The unit that a text such as 'm³/min' or 'km below sea level' names."""
    words = [word for word in words_of(text) if word not in ("per", "in")]
    whole = _UNITS.get("".join(words))
    if whole or not words or "/" in text:
        return whole
    return _UNITS.get(words[0])


def bracketed(header: str) -> str:
    return " ".join(_BRACKETED.findall(header))


def split_header(header: str) -> tuple[str, str | None]:
    """'Local East (km)' and 'east_km' both give ('east', 'km')."""
    unit = unit_of(bracketed(header))
    words = words_of(_BRACKETED.sub(" ", header))
    if "since" in words[1:]:
        words = words[: words.index("since", 1)] + (words[-1:] if words[-1] in _UNITS else [])
    for length in (3, 2, 1):
        if not unit and len(words) > length:
            unit = _UNITS.get("".join(word for word in words[-length:] if word != "per"))
            words = words[:-length] if unit else words
    return "".join([word for word in words if word not in _FILLERS] or words), unit
