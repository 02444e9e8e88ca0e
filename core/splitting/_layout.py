"""Places the panels of the QC figure, for a low dock or for a window.

Constrained layout collapses with so many panels in a dock, and is too slow to follow a drag.
"""

import matplotlib
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.layout_engine import ConstrainedLayoutEngine

Cells = dict[str, tuple[float, float, float, float]]

# Each panel's cell, as left, bottom, right and top in shares of the figure.
_DOCK: Cells = {
    "traces": (0, 0, 0.3, 1),
    "waves before": (0.3, 0.5, 0.43, 1),
    "waves after": (0.3, 0, 0.43, 0.5),
    "motion before": (0.43, 0.5, 0.535, 1),
    "motion after": (0.43, 0, 0.535, 0.5),
    "misfit": (0.535, 0, 0.755, 1),
    "clusters": (0.755, 0, 0.88, 1),
    "angles": (0.88, 0.47, 1, 1),
    "delays": (0.88, 0, 1, 0.47),
}
_WINDOW: Cells = {
    "traces": (0, 0.62, 1, 1),
    "waves before": (0, 0.31, 0.21, 0.62),
    "waves after": (0, 0, 0.21, 0.31),
    "motion before": (0.21, 0.31, 0.38, 0.62),
    "motion after": (0.21, 0, 0.38, 0.31),
    "misfit": (0.38, 0, 0.67, 0.62),
    "clusters": (0.67, 0, 0.84, 0.62),
    "angles": (0.84, 0.3, 1, 0.62),
    "delays": (0.84, 0, 1, 0.3),
}
# Room for labels within a cell, in the same order, in font sizes.
_PLAIN_MARGINS = (0.3, 0.4, 0.3, 1.7)
_MARGINS: Cells = {
    "traces": (2.0, 3.4, 0.7, 1.7),
    "misfit": (4.4, 3.4, 1.1, 1.7),
    "clusters": (0.7, 3.4, 1.4, 1.7),
    "angles": (0.7, 3.1, 0.9, 1.7),
    "delays": (0.7, 3.4, 0.9, 0.3),
}
_DOCK_ASPECT = 2.4


class _PanelLayout(ConstrainedLayoutEngine):
    """Runs at each draw, so the layout follows the figure's shape."""

    def __init__(self, panels: dict[str, Axes]) -> None:
        super().__init__()
        self._panels, self._font_inches = panels, matplotlib.rcParams["font.size"] / 72

    def execute(self, fig: Figure) -> None:
        if self._panels["traces"] not in fig.axes:
            super().execute(fig)  # the figure was cleared for another picture
            return
        width, height = fig.get_size_inches() / self._font_inches
        for name, cell in (_DOCK if width > _DOCK_ASPECT * height else _WINDOW).items():
            margins = _MARGINS.get(name, _PLAIN_MARGINS)
            left, bottom = cell[0] + margins[0] / width, cell[1] + margins[1] / height
            right, top = cell[2] - margins[2] / width, cell[3] - margins[3] / height
            size = max(right - left, 0.01), max(top - bottom, 0.01)
            self._panels[name].set_position((left, bottom, *size))


def add_panels(figure: Figure) -> dict[str, Axes]:
    panels = {name: figure.add_axes((0, 0, 1, 1)) for name in _DOCK}
    layout = _PanelLayout(panels)
    figure.set_layout_engine(layout)
    layout.execute(figure)
    return panels
