"""The forward model for one rock, in every direction."""

from dataclasses import dataclass
from typing import Literal, get_args

import numpy as np
from matplotlib.figure import Figure
from matplotlib.patches import Circle

from fracscope.core._parameters import check_parameters, parameter
from fracscope.core.data._arrays import Floats
from fracscope.core.elasticity._cracks import HUDSON_LIMIT, CrackModel, CrackSet, cracked_stiffness
from fracscope.core.elasticity._fluids import Fluid
from fracscope.core.elasticity._waves import christoffel, cone_directions, thomsen

_GPA = ("GPa", 1e9)
_PIXELS, _TICKS = 45, 9


@dataclass(frozen=True, kw_only=True)
class CrackedRock:
    layout: Literal["two families", "one family", "random"] = parameter(
        "Cracks", "Two families share a strike, and dip to either side.", default="two families"
    )
    model: CrackModel = parameter("Model", "What the nets show.", default="mori-tanaka")
    length: float = parameter("Length", "The diameter.", default=1.0, unit="m", bounds=(0, 5))
    aperture: float = parameter(
        "Aperture",
        "The greatest width.",
        default=1e-4,
        unit="m",
        shown_as=("mm", 1e-3),
        bounds=(1e-6, 1e-1),
        logarithmic=True,
    )
    p32: float = parameter("P32", "Area in a volume.", default=1.0, unit="1/m", bounds=(0, 3))
    strike: float = parameter("Strike", "Right-hand rule.", default=0.0, unit="°", bounds=(0, 360))
    dip: float = parameter("Dip", "From level.", default=65.0, unit="°", bounds=(0, 90))
    bulk_modulus: float = parameter(
        "Bulk", "The matrix's modulus.", default=50e9, shown_as=_GPA, bounds=(5e9, 100e9)
    )
    shear_modulus: float = parameter(
        "Shear", "The matrix's modulus.", default=30e9, shown_as=_GPA, bounds=(2e9, 60e9)
    )
    density: float = parameter(
        "Density", "The rock's.", default=2650.0, unit="kg/m³", bounds=(1500, 3500)
    )
    cone: float = parameter(
        "Ray cone", "About the vertical, for the means.", default=40.0, unit="°", bounds=(0, 90)
    )
    fill: Fluid = parameter("Fluid", "What fills the cracks.", default=Fluid())

    def __post_init__(self) -> None:
        check_parameters(self)

    @property
    def sets(self) -> list[CrackSet]:
        strikes: list[float | None] = [None if self.layout == "random" else self.strike]
        strikes += [self.strike + 180] * (self.layout == "two families")
        density = self.p32 * self.length / (2 * np.pi) / len(strikes)
        aspect_ratio = self.aperture / max(self.length, self.aperture)
        return [CrackSet(density, aspect_ratio, strike, self.dip) for strike in strikes]

    def stiffness(self, model: CrackModel | None = None) -> Floats:
        return cracked_stiffness(
            self.bulk_modulus, self.shear_modulus, self.sets, self.fill.modulus, model or self.model
        )

    def described(self) -> tuple[list[str], list[str]]:
        """Lines and warnings."""
        sets, (rays, weights) = self.sets, cone_directions(self.cone)
        density, porosity = sum(s.density for s in sets), sum(s.porosity for s in sets)
        lines = [
            f"Crack density {density:.3f}, aspect ratio {sets[0].aspect_ratio:.2g}, porosity "
            f"{porosity:.2g}, fluid {self.fill.modulus / 1e9:.3g} GPa. Mean Vp and Vs in the cone:"
        ]
        for model in get_args(CrackModel):
            p, fast, slow = weights @ christoffel(self.stiffness(model), self.density, rays)[0]
            found = f"{p:.0f} and {(fast + slow) / 2:.0f} m/s" if slow > 0 else "no solution"
            lines.append(f"{model}: {found}")
        if self.layout == "one family":
            own = thomsen(self.stiffness(), self.density, self.strike, self.dip)
            lines.append(
                f"About the cracks' normal: ε {own.epsilon:.3f}, γ {own.gamma:.3f}, "
                f"δ {own.delta:.3f}."
            )
        warning = f"Hudson's series holds only to a crack density of {HUDSON_LIMIT}."
        return lines, [warning] * (self.model == "hudson" and density > HUDSON_LIMIT)


class VelocityNets:
    """Three lower-hemisphere, equal-area nets, which are quick to redraw for another rock."""

    def __init__(self, figure: Figure) -> None:
        titles = ("Vp (m/s)", "Mean Vs (m/s)", "Splitting (%), fast axis")
        self._pictures, self._cones = [], []
        for axes, title in zip(figure.subplots(1, 3), titles, strict=True):
            blank = np.zeros((_PIXELS, _PIXELS))
            picture = axes.imshow(
                blank, extent=(-1, 1, -1, 1), origin="lower", interpolation="bilinear"
            )
            picture.set_clip_path(Circle((0, 0), 1, transform=axes.transData))
            cone = Circle((0, 0), 0, fill=False, color="white", ls="--", lw=0.8)
            axes.add_patch(cone)
            axes.text(0, 1.02, "N", ha="center", va="bottom")
            axes.set(xlim=(-1.05, 1.05), ylim=(-1.05, 1.18))
            axes.set_title(title, fontsize=8)
            axes.set_axis_off()
            figure.colorbar(picture, ax=axes).ax.ticklabel_format(useOffset=False)
            self._pictures.append(picture)
            self._cones.append(cone)
        (self._bars,) = axes.plot([], [], color="white", lw=1)

    def show(self, rock: CrackedRock) -> None:
        stiffness = rock.stiffness()
        centres = (np.arange(_PIXELS) + 0.5) * 2 / _PIXELS - 1
        speeds = christoffel(stiffness, rock.density, _directions(*np.meshgrid(centres, centres)))
        p, fast, slow = np.moveaxis(speeds[0], -1, 0)
        splitting = 200 * (fast - slow) / (fast + slow)
        for picture, values in zip(self._pictures, (p, (fast + slow) / 2, splitting), strict=True):
            known = values[np.isfinite(values)]
            low, high = (known.min(), known.max()) if len(known) else (0, 1)
            # Rounding in an isotropic rock must not fill the colour bar.
            margin = max((0.1 if values is splitting else 10) - (high - low), 0)
            picture.set_data(values)
            picture.set_clim(max(low - margin / 2, 0), high + margin / 2)
        for cone in self._cones:
            cone.set_radius(np.sqrt(1 - np.cos(np.radians(rock.cone))))
        x, y = np.meshgrid(*[np.linspace(-0.88, 0.88, _TICKS)] * 2)
        x, y = x[np.hypot(x, y) < 0.92], y[np.hypot(x, y) < 0.92]
        velocities, polarisations = christoffel(stiffness, rock.density, _directions(x, y))
        split = velocities[:, 1] - velocities[:, 2] > 0.5
        ends = 0.08 * polarisations[split, 1, :2, None] * [-1, 1, np.nan]
        self._bars.set_data(
            (x[split, None] + ends[:, 1]).ravel(), (y[split, None] + ends[:, 0]).ravel()
        )


def _directions(east: Floats, north: Floats) -> Floats:
    """Of a net's points. Those beyond the rim take the rim's."""
    radius = np.maximum(np.hypot(east, north), 1)
    square = (east**2 + north**2) / radius**2
    stretch = np.sqrt(2 - square) / radius
    return np.stack([north * stretch, east * stretch, 1 - square], axis=-1)
