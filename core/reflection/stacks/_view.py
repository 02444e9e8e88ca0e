"""One picture of the time view: what is asked for, and reading it."""

from dataclasses import dataclass, field

import numpy as np

from fracscope.core._progress import Progress
from fracscope.core.data._quantities import Quantity, quantity_of
from fracscope.core.data._seismic import Seismic, Traces
from fracscope.core.reflection.stacks._attributes import AMPLITUDE
from fracscope.core.reflection.stacks._sections import (
    Gathers,
    Section,
    Slab,
    cube_section,
    gather_section,
    gathers_of,
    line_section,
    slab_about,
)


@dataclass(frozen=True)
class Cursor:
    """Places among the inlines (or the gathers), the crosslines and the samples, from 0."""

    inline: int = 0
    crossline: int = 0
    sample: int = 0


@dataclass(frozen=True, eq=False)
class TimeView:
    """A cube has two sections and a slab, gathers one section and their index, a line one."""

    seismic: Seismic
    attribute: str
    cursor: Cursor
    sections: tuple[Section, ...]
    limits: tuple[float, float]
    slab: Slab | None = field(default=None, repr=False)
    gathers: Gathers | None = field(default=None, repr=False)

    @property
    def time_slice(self) -> Traces | None:
        return self.slab.at(self.cursor.sample) if self.slab else None

    @property
    def quantity(self) -> Quantity:
        return quantity_of(self.attribute)

    @property
    def time_s(self) -> float:
        return float(self.seismic.times_s[self.cursor.sample])

    def cursor_at(self, panel: int, x: float, y: float) -> Cursor:
        """Where a click on one of the figure's panels leads. It may lie beyond the data."""
        seismic, cursor = self.seismic, self.cursor
        if self.gathers and panel:
            gaps = np.hypot(*(self.gathers.places - [y, x]).T)
            return Cursor(int(np.nan_to_num(gaps, nan=np.inf).argmin()))
        if not (bins := seismic.bins):
            return cursor
        if panel == 2:
            place = np.array([y, x])
            inline, crossline = np.rint(bins.indices_of(place) if is_mapped(seismic) else place)
            return Cursor(int(inline), int(crossline), cursor.sample)
        sample = round((y / 1e3 - seismic.start_s) / seismic.interval_s)
        line = round(x * self.sections[panel].stride)
        return Cursor(*((line, cursor.crossline) if panel else (cursor.inline, line)), sample)

    def reading(self) -> str:
        """The value under a cube's cursor, or how many traces are shown."""
        if (values := self.time_slice) is None:
            return f"{len(self.sections[0].rows):,} of {len(self.seismic):,} traces."
        value, quantity = values[self.cursor.inline, self.cursor.crossline], self.quantity
        text = (
            f"{value:.5g} {quantity.unit}".replace(" °", "°").rstrip()
            if np.isfinite(value)
            else "none"
        )
        return f"{quantity.label} at the cursor: {text}."


def is_mapped(seismic: Seismic) -> bool:
    """Whether the coordinates serve to draw a map."""
    return seismic.is_located and not (seismic.bins and seismic.bins.is_flat)


def read_view(
    seismic: Seismic, attribute: str, cursor: Cursor, last: TimeView | None, progress: Progress
) -> TimeView:
    """Whatever still holds is taken from the last view, the colour limits included."""
    last = last if last and last.seismic is seismic else None
    gathers, slab = last.gathers if last else None, None
    last = last if last and last.attribute == attribute else None
    sections: tuple[Section, ...]
    if seismic.is_prestack:
        gathers = gathers or gathers_of(seismic)
        sections = (gather_section(seismic, gathers, cursor.inline % len(gathers), attribute),)
    elif seismic.bins:
        sections = tuple(
            last.sections[axis]
            if last and getattr(last.cursor, name) == getattr(cursor, name)
            else cube_section(seismic, axis, getattr(cursor, name), attribute)
            for axis, name in enumerate(("inline", "crossline"))
        )
        kept = last and last.slab and last.slab.holds(cursor.sample)
        slab = (
            last.slab if last and kept else slab_about(seismic, cursor.sample, attribute, progress)
        )
    else:
        sections = last.sections if last else (line_section(seismic, attribute),)
    shown = [part.values for part in sections] + ([slab.values] if slab else [])
    limits = last.limits if last and not gathers else _limits(shown, attribute)
    return TimeView(seismic, attribute, cursor, sections, limits, slab, gathers)


def _limits(shown: list[Traces], attribute: str) -> tuple[float, float]:
    if quantity_of(attribute).scale == "cyclic":
        return -180.0, 180.0
    values = np.concatenate([part.ravel()[:: part.size // 100_003 + 1] for part in shown])
    if not len(values := values[np.isfinite(values)]):
        return 0.0, 1.0
    sizes = np.abs(values)
    reach = float(np.quantile(sizes, 0.99) or sizes.max() or 1.0)
    return -reach * (attribute == AMPLITUDE), reach
