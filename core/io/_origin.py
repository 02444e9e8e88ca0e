"""Places a file whose coordinates count from an origin that the user gives."""

import numpy as np

from fracscope.core._errors import InputError
from fracscope.core.data._frame import WGS84, Frame, Location, load_crs
from fracscope.core.data._report import ReadReport


def origin_frame(origin: Location, crs: str | None, report: ReadReport) -> Frame:
    """The frame whose origin is the file's own zero."""
    in_degrees = crs is not None and load_crs(crs).is_geographic
    if in_degrees and not origin.geographic:
        raise InputError(f"{crs} is in degrees, but the origin is not; give it as --origin-lonlat.")
    if origin.geographic and not in_degrees:
        if crs is not None:
            report.assumptions.append(f"The origin is in degrees, so {crs} was not needed.")
        crs = WGS84
    frame = Frame(crs, (origin.x, origin.y))
    place = frame.describe(np.array([origin.depth, 0.0, 0.0]))
    report.assumptions.append(f"The file's zero lies at {place}; north is {frame.north} north.")
    return frame
