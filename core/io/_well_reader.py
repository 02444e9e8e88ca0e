"""A table as wells: deviation surveys, paths of points, or straight holes."""

import dataclasses
import re

import numpy as np

from fracscope.core._errors import InputError
from fracscope.core.data._report import ReadReport
from fracscope.core.data._well import Well, Wells
from fracscope.core.io._options import ReadOptions
from fracscope.core.io._roles import listed, pairs_in
from fracscope.core.io._table import Table
from fracscope.core.io._well_paths import paths, straight_holes
from fracscope.core.io._well_rows import WellRows
from fracscope.core.io._well_surveys import surveys

_SECTION = re.compile(r"\s*(?:(.+):)?\s*(\d+\.?\d*)\s*(?:-|–|to|\s)\s*(\d+\.?\d*)\s*")


def wells_from(
    table: Table, roles: dict[str, str], options: ReadOptions, report: ReadReport
) -> Wells:
    rows = WellRows(table, roles, options, report)
    located = bool(pairs_in(roles))
    directed = "azimuth" in roles and bool({"inclination", "dip"} & roles.keys())
    if directed and "md" in roles:
        wells = surveys(rows)
    elif directed and located and "length" in roles:
        wells = straight_holes(rows)
    elif located:
        wells = paths(rows)
    elif {"md", "depth"} & roles.keys() and not {"azimuth", "inclination"} & roles.keys():
        raise InputError(
            "It looks like a well log; open it as one (--kind log), or, for a well's path, name "
            "its columns (--columns md=NAME,inclination=NAME,azimuth=NAME)."
        )
    else:
        raise InputError(
            f"No well path was found among {listed(table.headers)}; name the columns (--columns "
            "md=NAME,inclination=NAME,azimuth=NAME or east=NAME,north=NAME,depth=NAME)."
        )
    if options.open_hole:
        wells = _with_open_holes(wells, options.open_hole)
    elif "open_hole_m" in table.headers:
        stated = dict(zip(rows.names, table.texts("open_hole_m"), strict=True))
        wells = [_with_open_holes([well], stated.get(well.name, ""))[0] for well in wells]
    return Wells(table.name, tuple(wells), table.synthetic, report)


def _with_open_holes(wells: list[Well], text: str) -> list[Well]:
    sections: dict[str, list[tuple[float, float]]] = {well.name: [] for well in wells}
    name = wells[0].name if len(wells) == 1 else None
    for part in filter(str.strip, re.split("[,;]", text)):
        found = _SECTION.fullmatch(part)
        if not found:
            raise InputError(
                f"{part.strip()!r} is not an open-hole section; write measured depths in metres "
                "like 2850-3400 (--open-hole)."
            )
        name = (found[1] or "").strip() or name
        if name is None or name not in sections:
            raise InputError(
                f"The open hole {part.strip()} names none of the wells {listed(list(sections))}; "
                f"write it like {wells[0].name}:{found[2]}-{found[3]} (--open-hole)."
            )
        sections[name].append((float(found[2]), float(found[3])))
    return [
        dataclasses.replace(well, open_holes=_snapped(well, sections[well.name])) for well in wells
    ]


def _snapped(well: Well, sections: list[tuple[float, float]]) -> tuple[tuple[float, float], ...]:
    """A section that ends at the toe may have been rounded to just beyond it."""
    toe = float(well.measured_depths[-1])
    return tuple(
        (top, toe if bottom > toe and np.isclose(bottom, toe, 0, 0.5) else bottom)
        for top, bottom in sorted(sections)
    )
