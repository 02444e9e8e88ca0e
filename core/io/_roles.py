"""Which column plays which role."""

from collections.abc import Mapping, Sequence
from functools import lru_cache

from fracscope.core._errors import InputError
from fracscope.core.io._field_names import FIELD_OF_ROLE, field_role
from fracscope.core.io._headers import split_header

ELEVATION_NAMES = ("elevation", "elev", "altitude", "alt", "height", "up", "masl")
STATION_NAMES = (
    *("station", "stationcode", "stationname", "stationid", "sta", "stn"),
    *("sensor", "receiver", "geophone", "site"),
)
WELL_NAMES = ("well", "wellname", "wellid", "wellbore", "borehole", "hole", "holeid", "bhid")
_SHOT_ROLES = ("type", "component", "shot", "file", "first_channel", "channel_count")
# Headers that suggest each role, the likeliest first.
_NAMES = {
    "time": "datetime timestamp origintime eventtime otime time ot datumzeit zeit uhrzeit heure "
    "epoch unixtime epochtime decimalyear decyear datenum elapsedtime elapsed t hrmi hhmmss",
    "date": "date origindate datum yyyymmdd",
    "year": "year yr yyyy yy jahr",
    "month": "month mon mo mm monat",
    "day": "day dy dd tag days",
    "day_of_year": "dayofyear doy jday julday julianday",
    "hour": "hour hr hh hours stunde",
    "minute": "minute min mi mn minutes",
    "second": "second sec sc ss seconds sekunde",
    "lon": "longitude lon long lng",
    "lat": "latitude lat",
    "east": "easting east eastings utme utmx ew x e rechtswert",
    "north": "northing north northings utmn utmy ns y n hochwert",
    "depth": "depth dep tvd trueverticaldepth tvdrkb tvdkb tvdss tiefe profondeur "
    f"{' '.join(ELEVATION_NAMES)} down z",
    "magnitude": "magnitude mag mw momentmagnitude ml localmagnitude md m",
    "rate": "rate flowrate injectionrate injrate flow slurryrate pumprate injection q",
    "pressure": "pressure wellheadpressure whp pres press injectionpressure overpressure p",
    "md": "measureddepth measdepth mdepth mdrkb mdkb alongholedepth ahd dept",
    "inclination": "inclination incl inc deviation devi dev drift cmpinc",
    "dip": "upwardgradient plunge dip",
    "azimuth": "azimuth azimgrid azimtrue azim azi az azm hazi bearing trend cmpaz orientation",
    "length": "length holelength totaldepth td",
    "name": f"{' '.join(STATION_NAMES + WELL_NAMES)} name code",
    "channel": "channel channelcode chan cha component comp cmp",
    "phase": "phase phasehint phasetype phasename wave",
    "s_time": "stime spick spicktime sarrival sarrivaltime ts s",
    "p_time": "ptime ppick ppicktime parrival parrivaltime tp",
    **dict.fromkeys(("origin_time", "vs_fast", "vs_slow", "caliper"), ""),
    **dict.fromkeys(("temperature", "strain"), ""),
    **dict.fromkeys(_SHOT_ROLES, ""),
}
ROLES = (*_NAMES, *FIELD_OF_ROLE)
CALENDAR_ROLES = ("year", "month", "day", "day_of_year", "hour", "minute", "second")
TIME_ROLES = ("time", "date", *CALENDAR_ROLES)
EVENT_ROLES = ("lon", "lat", "east", "north", "depth", "magnitude")
INJECTION_ROLES = ("rate", "pressure")
_PLACE_ROLES = ("lon", "lat", "east", "north", "depth")
_CHANNEL_ROLES = ("channel", "azimuth", "dip", "inclination")
ROLES_OF_KIND = {
    "events": (*TIME_ROLES, *EVENT_ROLES),
    "injection": (*TIME_ROLES, *INJECTION_ROLES),
    "volume": (*_PLACE_ROLES, *FIELD_OF_ROLE, *TIME_ROLES),
    "well": ("name", "md", "inclination", "dip", "azimuth", "length", *_PLACE_ROLES),
    "stations": ("name", *_PLACE_ROLES, *_CHANNEL_ROLES),
    "picks": ("name", "phase", *TIME_ROLES, "s_time", "p_time", "origin_time"),
    "channels": ("name", *_CHANNEL_ROLES),
    "log": ("md", "vp", "vs", "vs_fast", "vs_slow", "density", "caliper"),
    "seismic": (),
    "series": ("name", "temperature", "pressure", "strain", *TIME_ROLES),
    "shots": ("name", *_PLACE_ROLES, *_CHANNEL_ROLES, *_SHOT_ROLES),
}
_RANKED = {name: (role, rank) for role in _NAMES for rank, name in enumerate(_NAMES[role].split())}
# Naming a role on the left sets aside the guesses on the right.
_RIVALS = (
    (("east", "north"), ("lon", "lat")),
    (("lon", "lat"), ("east", "north")),
    (("year",), ("time", "date")),
)


def role_of(header: str) -> str | None:
    return _ranked(header)[0]


@lru_cache(maxsize=4096)
def _ranked(header: str) -> tuple[str | None, int]:
    return _RANKED.get(split_header(header)[0]) or (field_role(header), 0)


def rivals_of(role: str) -> tuple[str, ...]:
    return next((rivals for own, rivals in _RIVALS if role in own), ())


def pairs_in(roles: Mapping[str, str]) -> list[tuple[str, str]]:
    """The pairs of horizontal roles that both have a column, degrees first."""
    return [pair for pair in (("lon", "lat"), ("east", "north")) if set(pair) <= roles.keys()]


def guess_roles(headers: Sequence[str]) -> dict[str, str]:
    best: dict[str, tuple[int, str]] = {}
    for header in headers:
        role, rank = _ranked(header)
        if split_header(header)[0] == "mm" and "hour" in best and "month" in best:
            role = "minute"
        if role and (role not in best or rank < best[role][0]):
            best[role] = rank, header
    return {role: header for role, (_, header) in best.items()}


def apply_choices(
    guessed: Mapping[str, str], chosen: Mapping[str, str | int], headers: Sequence[str]
) -> dict[str, str]:
    """The guessed roles, corrected by the user's choice."""
    named = {
        role: _find_column(str(choice), headers)
        for role, choice in chosen.items()
        if str(choice).lower() != "none"
    }
    set_aside = {*chosen}.union(*map(rivals_of, named))
    kept = {
        role: header
        for role, header in guessed.items()
        if role not in set_aside and header not in named.values()
    }
    return kept | named


def _find_column(choice: str, headers: Sequence[str]) -> str:
    wanted = choice.strip()
    if wanted in headers:
        return wanted
    for header in headers:
        if header.casefold() == wanted.casefold():
            return header
    if wanted.isdecimal() and 1 <= int(wanted) <= len(headers):
        return headers[int(wanted) - 1]
    raise InputError(f"There is no column {choice!r}; choose from {listed(headers)}.")


def listed(headers: Sequence[str]) -> str:
    return ", ".join(header[:30] for header in headers[:30]) + ", …" * (len(headers) > 30)
