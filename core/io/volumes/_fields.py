"""Gives a file's fields their names and SI units, and tells Vp/Vs from Vs."""

from typing import Any

import numpy as np

from fracscope.core._errors import InputError
from fracscope.core.data._arrays import Floats
from fracscope.core.data._report import ReadReport
from fracscope.core.data._sampling import sample_of
from fracscope.core.data._velocities import could_be_ratio, is_ratio, is_vs
from fracscope.core.io._field_names import (
    ANY_VELOCITY,
    FIELD_OF_ROLE,
    KG_M3_IN,
    METRES_A_SECOND_IN,
    field_in_file_name,
    field_of,
    field_unit,
)
from fracscope.core.io._headers import bracketed, words_of
from fracscope.core.io._options import ReadOptions
from fracscope.core.io._roles import listed
from fracscope.core.io.volumes._elastic_names import (
    elastic_name,
    elastic_names,
    is_constant,
    stated_pascals,
)
from fracscope.core.io.volumes._raw import RawField, RawVolume

VP, VS, RATIO, DENSITY = FIELD_OF_ROLE.values()
# The label of values that the file does not name.
UNNAMED = "value"


class Fields:
    """Names and scales the fields, and records what was assumed in the report."""

    def __init__(self, raw: RawVolume, options: ReadOptions, report: ReadReport) -> None:
        self._raw, self._options, self._report = raw, options, report
        self._labels: dict[str, str] = {}
        self._scales: dict[str, float] = {}
        self._samples: dict[str, Floats] = {}
        self._name_all()
        if VP in self._labels:
            self._scales[VP] = self._velocity_scale(VP)
        if not raw.exported:
            self._tell_ratio_from_vs()
        if VS in self._labels:
            self._scales[VS] = self._velocity_scale(VS)
        if DENSITY in self._labels:
            self._scales[DENSITY] = self._density_scale()
        self._scale_constants()
        for role, name in FIELD_OF_ROLE.items():
            if name in self._labels and name not in raw.helpers:
                report.columns[role] = self._labels[name]

    @property
    def in_km_s(self) -> bool:
        return self._report.settled.get("velocity_unit") == "km/s"

    def in_si(self) -> dict[str, Any]:
        fields = {name: self._item(name).values for name in self._labels}
        return fields | {name: fields[name] * by for name, by in self._scales.items() if by != 1}

    def _item(self, name: str) -> RawField:
        return self._raw.fields[self._labels[name]]

    def _sample(self, label: str) -> Floats:
        """Some values, with NaN for those that are not positive."""
        if label not in self._samples:
            values = sample_of(self._raw.fields[label].values)
            self._samples[label] = np.where((values > 0) & (values < 9e4), values, np.nan)
        return self._samples[label]

    def _typical(self, label: str) -> float:
        values = self._sample(label)
        return float(np.nanquantile(values, 0.75)) if np.isfinite(values).any() else np.nan

    def _name_all(self) -> None:
        fields = self._raw.fields
        if wanted := (self._options.field or "").strip():
            own = [label for label, item in fields.items() if item.name not in self._raw.helpers]
            if len(own) > 1:
                raise InputError(
                    f"It holds several fields, {listed(own)}; leave out the field, and name their "
                    "roles (--columns vp=NAME)."
                )
            named = field_of(wanted)
            fields[own[0]].name, fields[own[0]].chosen = (
                named.name or elastic_name(wanted) or wanted,
                True,
            )
            fields[own[0]].unit = named.unit or fields[own[0]].unit
        elastic = elastic_names(fields)
        for label, item in sorted(fields.items(), key=lambda pair: pair[1].name is None):
            name = item.name or (
                label if self._raw.exported else elastic.get(label) or self._name_of(label, item)
            )
            if name in self._labels:
                name = label
                while name in self._labels or name in FIELD_OF_ROLE.values():
                    name = f"file_{name}"
            self._labels[name] = label

    def _name_of(self, label: str, item: RawField) -> str:
        name = field_of(label).name
        if "%" in item.unit or "percent" in item.unit:
            return f"{label} (%)" if name else label
        if name != ANY_VELOCITY and label != UNNAMED:
            return name or label
        path = self._report.path
        hinted, typical = field_in_file_name(path.name if path else ""), self._typical(label)
        if hinted:
            self._report.assumptions.append(f"The file's name says that it holds {hinted}.")
            return hinted
        if name is None and not (1.3 < typical < 9 or 1300 < typical < 9000):
            return label
        name = RATIO if name is None and could_be_ratio(self._sample(label), 2.1) else VP
        self._report.warnings.append(
            f"'{label}' does not say what it holds and was read as {name}; if that is wrong, name "
            "the field (--field or --columns)."
        )
        return name

    def _stated_unit(self, name: str, known: dict[str, float], cure: str) -> str | None:
        label, item = self._labels[name], self._item(name)
        unit = field_of(label).unit or field_unit(item.unit)
        text = item.unit or bracketed(label)
        if unit not in known and (unit or "/" in text or {"us", "mm", "cm"} & set(words_of(text))):
            raise InputError(f"'{label}' is in {text or unit}, not {' or '.join(known)}; {cure}.")
        return unit

    def _velocity_scale(self, name: str) -> float:
        label, cure = self._labels[name], "set the velocity unit (--velocity-unit)"
        unit = self._options.velocity_unit or self._stated_unit(name, METRES_A_SECOND_IN, cure)
        if unit is None:
            typical = self._typical(label)
            unit = "km/s" if typical < 20 else "ft/s" if typical > 12_000 else "m/s"
            doubtful = unit == "ft/s" or np.isnan(typical)
            (self._report.warnings if doubtful else self._report.assumptions).append(
                f"'{label}' states no unit and was read as {unit}."
            )
        self._report.settled.setdefault("velocity_unit", unit)
        return METRES_A_SECOND_IN[unit]

    def _density_scale(self) -> float:
        label = self._labels[DENSITY]
        unit = self._stated_unit(DENSITY, KG_M3_IN, "convert or rename it")
        if unit is None:
            unit = "g/cm3" if self._typical(label) < 25 else "kg/m3"
            self._report.assumptions.append(f"'{label}' states no unit and was read as {unit}.")
        return KG_M3_IN[unit]

    def _scale_constants(self) -> None:
        """Stiffnesses that state no unit share one, since some of them may be near zero."""
        unstated = []
        for name in filter(is_constant, self._labels):
            texts = self._item(name).unit, self._labels[name], self._options.field or ""
            if scale := stated_pascals(*texts):
                self._scales[name] = scale
            else:
                unstated.append(name)
        if unstated:
            sizes = (np.abs(sample_of(self._item(name).values)) for name in unstated)
            largest = max(np.nanmax(own, initial=0) for own in sizes)
            unit = "GPa" if largest < 2e3 else "MPa" if largest < 2e6 else "Pa"
            self._scales |= dict.fromkeys(unstated, stated_pascals(unit) or 1.0)
            (self._report.warnings if unit == "MPa" else self._report.assumptions).append(
                f"The stiffnesses state no unit and were read as {unit}."
            )

    def _tell_ratio_from_vs(self) -> None:
        if (VS in self._labels) == (RATIO in self._labels):
            return
        said = VS if VS in self._labels else RATIO
        label, item = self._labels[said], self._item(said)
        values = self._sample(label)
        vp = self._sample(self._labels[VP]) * self._scales[VP] if VP in self._labels else None
        if vp is not None and vp.shape != values.shape:
            vp = np.full(values.shape, self._typical(self._labels[VP]) * self._scales[VP])
        unit = self._options.velocity_unit or field_of(label).unit or field_unit(item.unit)
        if said == RATIO:
            mistaken = not item.chosen and is_vs(values, vp)
        elif unit == "m/s":
            mistaken = could_be_ratio(values)
        else:
            suspect = could_be_ratio(values, 2.1) if vp is None else is_ratio(values, vp)
            mistaken = suspect and vp is not None and not item.chosen
            if suspect and not mistaken:
                self._report.warnings.append(
                    f"'{label}' was read as Vs, but its values would suit Vp/Vs; if that is "
                    "what it holds, say so (--field vp_vs or --columns vp_vs=NAME)."
                )
        if not mistaken:
            return
        truth, role = (RATIO, "vs") if said == VS else (VS, "vp_vs")
        self._labels[truth] = self._labels.pop(said)
        self._report.warnings.append(
            f"The values of '{label}', about {np.nanmedian(values):.3g}, cannot be {said} here and "
            f"were read as {truth}; if that is wrong, name its role (--columns {role}=NAME)."
        )
