"""Picks from an image log, as discs along their well."""

from dataclasses import dataclass
from pathlib import Path
from typing import Literal

import numpy as np

from fracscope.core._errors import InputError
from fracscope.core._files import PathLike
from fracscope.core._parameters import check_parameters, parameter
from fracscope.core._progress import no_progress
from fracscope.core.data._arrays import Floats
from fracscope.core.data._fracture import Fracture, pole_of
from fracscope.core.data._report import ReadReport
from fracscope.core.data._well import Well
from fracscope.core.io._coordinates import stated_length
from fracscope.core.io._formats import load_table
from fracscope.core.io._headers import METRES_IN, words_of
from fracscope.core.io._options import ReadOptions
from fracscope.core.io._roles import WELL_NAMES, apply_choices, listed
from fracscope.core.io._screening import Screen
from fracscope.core.io._table import Table
from fracscope.core.io.fractures._columns import (
    APERTURE_NAMES,
    ORIENTATION_NAMES,
    apertures,
    find_columns,
    missing_column,
    naming,
    note_columns,
    read_orientations,
)

_NAMES = ORIENTATION_NAMES | {
    "depth": "measureddepth md depthmd mdepth measdepth mdrkb mdkb alongholedepth depth dept tdep "
    "tiefe teufe profondeur",
    "aperture": f"{APERTURE_NAMES} width thickness",
    "type": "type fracturetype diptype picktype class classification category structure feature "
    "description comment note",
    "well": " ".join(WELL_NAMES),
}
_CURE = "name it in the options"
_RADIUS_A_LENGTH = 0.02


def _column(label: str) -> str | None:
    return parameter(
        f"{label} column", "Its header, or its number from 1.", default=None, advanced=True
    )


@dataclass(frozen=True, kw_only=True)
class PickOptions:
    """Overrides for reading an image log's picks. None leaves the matter to the reader."""

    azimuth_is: Literal["dip direction", "strike"] | None = parameter(
        "Azimuth is",
        "What a column named only 'Azimuth' holds: the dip direction unless given. A strike "
        "follows the right-hand rule.",
        default=None,
    )
    depth_unit: Literal["m", "ft"] | None = parameter(
        "Depth unit", "The unit of the measured depths.", default=None
    )
    radius: float | None = parameter(
        "Disc radius",
        "How large the picks are drawn: 2 % of the well's length unless given. A log does not "
        "show their true size.",
        default=None,
        unit="m",
        bounds=(0.001, 10_000),
    )
    depth_column: str | None = _column("Depth")
    dip_column: str | None = _column("Dip")
    dip_direction_column: str | None = _column("Dip direction")
    strike_column: str | None = _column("Strike")
    aperture_column: str | None = _column("Aperture")
    type_column: str | None = _column("Type")
    decimal: Literal["point", "comma"] | None = parameter(
        "Decimal mark", "The mark in numbers such as 1,234.", default=None, advanced=True
    )
    sheet: str | None = parameter("Sheet", "The workbook's sheet.", default=None, advanced=True)

    def __post_init__(self) -> None:
        check_parameters(self)
        if self.dip_direction_column and self.strike_column:
            raise InputError("Both a dip direction and a strike column are named; name only one.")


def read_log_picks(
    path: PathLike, well: Well, options: PickOptions | None = None
) -> tuple[list[Fracture], ReadReport]:
    """Read a table of measured depth, true dip, and dip direction or strike.

    Each pick becomes a disc on `well`, in the well's frame. The report says what was assumed, and
    counts the rows that were unreadable or off the well.
    """
    options = options or PickOptions()
    with naming(Path(path)):
        layout = ReadOptions(decimal=options.decimal, sheet=options.sheet)
        table = load_table(Path(path), layout, no_progress)
        report, screen = table.report, Screen(table, table.report)
        columns = _columns(table, options)
        if "well" in columns:
            _keep_own_rows(table, columns["well"], well, screen)
        depths = _measured_depths(table, columns, options, well, screen)
        strikes, dips = read_orientations(table, columns, screen, options.azimuth_is, _CURE)
        widths = apertures(table, columns.get("aperture"))
    notes = [""] * len(table)
    if "type" in columns:
        report.columns["type"], notes = columns["type"], table.texts(columns["type"])
    radius = options.radius or _RADIUS_A_LENGTH * float(np.ptp(well.measured_depths))
    note_columns(table)
    report.options = options
    report.assumptions += [
        f"Dips count from the horizontal, and azimuths from {well.frame.north} north.",
        f"The discs are drawn with a radius of {radius:.3g} m, which is not their true size.",
    ]
    rows = np.flatnonzero(screen.kept)
    return [
        Fracture.disc(
            well.frame,
            centre,
            pole_of(strikes[row], dips[row]),
            radius,
            name=f"{well.name} {depths[row]:.2f} m",
            origin="log",
            well=well.name,
            measured_depth_m=float(depths[row]),
            aperture_m=float(widths[row]),
            note=notes[row],
            synthetic=well.synthetic or table.synthetic,
        )
        for row, centre in zip(rows, well.at(depths[rows]), strict=True)
    ], report


def _columns(table: Table, options: PickOptions) -> dict[str, str]:
    chosen = {role: name for role in _NAMES if (name := getattr(options, f"{role}_column", None))}
    if chosen.keys() & {"dip_direction", "strike"}:
        chosen = dict.fromkeys(("dip_direction", "strike", "azimuth"), "none") | chosen
    return apply_choices(find_columns(table, _NAMES), chosen, table.headers)


def _keep_own_rows(table: Table, header: str, well: Well, screen: Screen) -> None:
    names = table.texts(header)
    own = np.array(["".join(words_of(name)) == "".join(words_of(well.name)) for name in names])
    others = sorted({name for name, same in zip(names, own, strict=True) if name and not same})
    if len(others) > 1 and not own.any():
        raise InputError(
            f"It holds the picks of {listed(others)}, but none of {well.name}; choose one of "
            "those wells, or rename this one."
        )
    if others and own.any():
        screen.drop(~own, f"'{header}' is not {well.name}")
    elif others:
        table.report.warnings.append(f"The picks are of {others[0]}, but were put on {well.name}.")


def _measured_depths(
    table: Table, columns: dict[str, str], options: PickOptions, well: Well, screen: Screen
) -> Floats:
    if "depth" not in columns:
        raise missing_column(table, "measured depth", _CURE)
    header = table.report.columns["depth"] = columns["depth"]
    if not options.depth_column and {"tvd", "tvdss"} & set(words_of(table.remark(header))):
        raise InputError(f"'{header}' is a vertical depth; give depths measured along the well.")
    unit = options.depth_unit or stated_length(table, header, "Depth unit")
    if unit is None:
        table.report.warnings.append(
            f"'{header}' states no unit and was read as m; if it is in ft, set the depth unit."
        )
    table.report.settled["depth_unit"] = unit or "m"
    depths = table.numbers(header) * METRES_IN[unit or "m"]
    screen.drop(np.isnan(depths), f"no number in '{header}'", header)
    first, last = well.measured_depths[[0, -1]]
    off = ~((depths >= first - 1e-6) & (depths <= last + 1e-6))
    extent = f"{well.name}, which runs from {first:g} to {last:g} m"
    if off[screen.kept].all():
        raise InputError(f"No pick lies on {extent}; check the well and the depth unit.")
    screen.drop(off, f"the depth is off {extent}")
    return depths
