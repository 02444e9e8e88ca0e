"""A time view with the scene's wells and region, made off the GUI thread."""

import dataclasses
from collections.abc import Callable

from fracscope.core._errors import InputError
from fracscope.core._progress import Progress
from fracscope.core.data._arrays import Mask
from fracscope.core.data._region import Region
from fracscope.core.data._well import Well
from fracscope.core.reflection.stacks._areas import bins_in
from fracscope.core.reflection.stacks._conversion import Conversion
from fracscope.core.reflection.stacks._view import TimeView, is_mapped
from fracscope.core.reflection.stacks._wells import WellInTime, well_in_time


@dataclasses.dataclass(frozen=True, eq=False)
class Picture:
    view: TimeView
    wells: list[WellInTime]
    area: Mask | None
    cautions: list[str]


def make_picture(
    read: Callable[[Progress], TimeView],
    wells: list[Well],
    conversion: Conversion | None,
    region: Region | None,
    progress: Progress,
) -> Picture:
    view = read(progress)
    converted, area, cautions = [], None, []
    if wells and conversion is None and view.seismic.is_located:
        cautions.append("Wells are drawn in time once check shots or a velocity are given.")
    try:
        if conversion and is_mapped(view.seismic):
            converted = [well_in_time(well, conversion) for well in wells]
        if region and view.slab and is_mapped(view.seismic):
            area = bins_in(region, view.seismic, view.time_s, conversion)
    except InputError as error:
        cautions.append(str(error))
    return Picture(view, converted, area, cautions)
