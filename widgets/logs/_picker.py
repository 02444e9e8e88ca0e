"""The clicks on a borehole image, and the fracture that they make."""

from contextlib import suppress

import numpy as np
from qtpy.QtCore import QObject, Signal

from fracscope.core._errors import InputError
from fracscope.core.data._arrays import Floats
from fracscope.core.reflection.logs._images import Evidence, weigh_evidence
from fracscope.core.reflection.logs._parameters import ImageParameters
from fracscope.core.reflection.logs._sinusoids import (
    ImagePlane,
    Sinusoid,
    fit_sinusoid,
    hole_diameter,
    plane_of,
    trace_of,
)
from fracscope.widgets.logs._desk import LogDesk

# A click's standard error.
_SLIP_PX = 1.5


class Picker(QObject):
    changed = Signal()

    def __init__(self, desk: LogDesk) -> None:
        super().__init__()
        self._desk, self.parameters = desk, ImageParameters()
        # Rows of azimuth and measured depth, and the standard error of each.
        self.clicks = np.empty((0, 4))

    @property
    def window(self) -> tuple[float, float]:
        """The measured depths on view."""
        ends = np.array([image.measured_depths[[0, -1]] for image in self._desk.images])
        middle = float(np.clip(self._desk.depth, ends.min(), ends.max()))
        return middle - self.parameters.window / 2, middle + self.parameters.window / 2

    @property
    def sinusoid(self) -> Sinusoid | None:
        with suppress(InputError):
            return self._fit()
        return None

    def diameter_at(self, measured_depth: float) -> float:
        return self.parameters.diameter or hole_diameter(self._desk.related_logs, measured_depth)

    def measure(self) -> tuple[ImagePlane, Evidence]:
        desk, sinusoid = self._desk, self._fit()
        if np.isnan(diameter := self.diameter_at(sinusoid.measured_depth_m)):
            raise InputError("The log has no caliper or bit size; enter the hole's diameter.")
        plane = plane_of(sinusoid, diameter, desk.well, self.parameters.reference)
        reach = 2 * float(np.sqrt(np.trace(sinusoid.covariance) / 2))
        images = desk.array("amplitude"), desk.array("travel time")
        return plane, weigh_evidence(sinusoid, *images, reach)

    def traces_between(self, top: float, bottom: float) -> list[tuple[Sinusoid, str]]:
        """The well's picks that may reach into these depths, with their notes."""
        well, found, margin = self._desk.well, [], bottom - top
        for pick in self._desk.scene.picks.accepted if well else ():
            depth = pick.measured_depth_m
            if well and pick.well == well.name and top - margin < depth < bottom + margin:
                with suppress(InputError):
                    trace = trace_of(pick, self.diameter_at(depth), well, self.parameters.reference)
                    found += (
                        [(trace, pick.note)] if trace and np.isfinite(trace.terms).all() else []
                    )
        return found

    def set_parameters(self, parameters: ImageParameters) -> None:
        self.parameters = parameters
        self.changed.emit()

    def click(self, azimuth_deg: float, measured_depth: float, pixel: Floats) -> None:
        """`pixel` is a screen pixel's size, in degrees and metres."""
        self.set_clicks(np.vstack([self.clicks, [azimuth_deg, measured_depth, *_SLIP_PX * pixel]]))

    def take_back(self) -> None:
        self.set_clicks(self.clicks[:-1])

    def clear(self) -> None:
        self.set_clicks(self.clicks[:0])

    def set_clicks(self, clicks: Floats) -> None:
        self.clicks = clicks
        self.changed.emit()

    def _fit(self) -> Sinusoid:
        azimuths, depths, sideways, along = self.clicks.T
        return fit_sinusoid(azimuths, depths, along.max(initial=0), sideways.max(initial=0))
