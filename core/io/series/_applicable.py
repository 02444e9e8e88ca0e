"""Which reading options have a say in which files."""

from pathlib import Path

from fracscope.core.io._options import OPTIONS_OF_KIND, ReadOptions
from fracscope.core.io.series._sniffing import ARRAY_FORMATS, SHOT_FORMATS, TABLE, format_of

_ALWAYS = ("kind", "interval", "first_sample", "record_order", "conditions")
_LAYOUT = ("traces_in", "traces_are", "time_axis", "labels")


def series_options_for(path: Path, options: ReadOptions) -> tuple[str, ...]:
    """Those of the conditions are not among them until a column calls for them."""
    if not path.is_file():
        return OPTIONS_OF_KIND["series"]
    found, names = (
        format_of(path),
        [*_ALWAYS, *("utc_offset", "decimal") * bool(options.conditions)],
    )
    if found == TABLE:
        names += [*_LAYOUT, "decimal", *["sheet"] * (path.suffix.lower() == ".xlsx")]
    elif found in ARRAY_FORMATS:
        names += [*_LAYOUT, "axis_order", *["variable"] * (found != "npy")]
    elif found in SHOT_FORMATS:
        names += ["geometry", "traces_are", "sensor", "coordinate_scalar", "sample_format"]
        names += ["horizontal_unit", "depth_unit", "vertical", "crs"]
    return tuple(names)
