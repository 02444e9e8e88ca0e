"""A file's curves before they are interpreted, and what their names say."""

import re
from dataclasses import dataclass, field

import numpy as np

from fracscope.core.data._arrays import Floats, Indices
from fracscope.core.data._log import CALIPER, DENSITY, VP, VS, VS_FAST, VS_SLOW
from fracscope.core.io._field_names import field_of
from fracscope.core.io._headers import words_of

CURVE_OF_ROLE = {
    "vp": VP,
    "vs": VS,
    "vs_fast": VS_FAST,
    "vs_slow": VS_SLOW,
    "density": DENSITY,
    "caliper": CALIPER,
}
_STEMS = {
    "vp": "vp velp pvel vcomp dt dtc dtco dtp dt4p dtcomp ac actc sonic slowness",
    "vs": "vs vels svel vshear dts dtsm dtsh dt4s dtsd dtshear acs",
    "density": "rhob rhoz rho den dens zden zdnc dldn density bulkdensity",
    "caliper": "cali cal calp caliper calliper hcal c1",
}
_ROLE_OF_STEM = {stem: role for role, stems in _STEMS.items() for stem in stems.split()}
_DESCRIBED = {
    "vs": r"\b(shear|s.wave) (wave )?(slowness|velocity|transit time)",
    "vp": r"\b(compressional|p.wave|sonic) (wave )?(slowness|velocity|transit time)",
    "density": r"\bbulk density",
}
# Words that make a curve something else: DT_MUD, "bulk density correction".
_OTHER = re.compile(
    r"\b(st|stoneley|mud|ma|matrix|fluid|grain|err|error|qc|flag|std|sd|coh|coherence|ratio|"
    r"correction|porosity|anisotropy|aniso|fracture|crack|anomaly|vp vs)\b"
)
_MODELLED = re.compile(
    r"\b(model(l?ed)?|mod|syn|synth|synthetic|pred|predicted|est|estimated|pseudo|gardner|"
    r"castagna|faust|reconstructed)\b"
)
_MEASURED_DEPTHS = "md dept depth measureddepth mdepth depthmd tdep dep tiefe teufe profondeur"
_VERTICAL_DEPTHS = "tvd tvdss tvdkb tvdrkb depthtvd trueverticaldepth"


@dataclass
class Channel:
    """`values` has one row a depth; an array's has columns too."""

    name: str
    values: Floats
    unit: str = ""
    description: str = ""
    # The table's header, where that is more than the name.
    header: str = ""
    # Its place among the file's columns, from 1.
    number: int = 0
    interval_s: float = np.nan
    first_deg: float = 0.0

    @property
    def is_modelled(self) -> bool:
        return bool(_MODELLED.search(" ".join(words_of(f"{self.name} {self.description}"))))

    @property
    def is_slowness(self) -> bool:
        words = " ".join(words_of(f"{self.name} {self.description}"))
        return bool(re.search(r"^(dt|ac|sonic(?! vel))|slowness|transit", words))

    @property
    def role(self) -> str | None:
        words, description = words_of(self.name), " ".join(words_of(self.description))
        if not words or self.values.ndim > 1 or _OTHER.search(" ".join(words)):
            return None
        known = field_of(self.name).name
        role = next((role for role, curve in CURVE_OF_ROLE.items() if curve == known), None)
        role = role or _ROLE_OF_STEM.get(words[0])
        if role is None and not _OTHER.search(description):
            text = f"{' '.join(words)} {description}"
            role = next((role for role, form in _DESCRIBED.items() if re.search(form, text)), None)
        said = {*words, *description.split()}
        if role == "vp" and ("shear" in said or (words[0] == "dt" and words[1:2] == ["s"])):
            role = "vs"
        if role == "vs" and len(speed := said & {"fast", "slow"}) == 1:
            return f"vs_{speed.pop()}"
        return role

    @property
    def is_vertical_depth(self) -> bool:
        said = {"".join(words_of(self.name)), *words_of(self.unit)}
        return not said.isdisjoint(_VERTICAL_DEPTHS.split())


@dataclass
class RawLog:
    """`lines` are the file's, one for each row. `index` is the depth if the format names one."""

    channels: list[Channel]
    lines: Indices
    index: Channel | None = None
    well: str = ""
    bit_size_m: float = np.nan
    synthetic: bool = False
    # The first and last depth that the header promises, and the unit that it gives them.
    promised: tuple[float, ...] = field(default=())
    promised_unit: str = ""


def depth_channel(channels: list[Channel]) -> Channel | None:
    """The likeliest depth, a measured one before a vertical one."""
    named = {"".join(words_of(c.name)): c for c in reversed(channels) if c.values.ndim == 1}
    wanted = f"{_MEASURED_DEPTHS} {_VERTICAL_DEPTHS}".split()
    return next((named[name] for name in wanted if name in named), None)
