"""Volumes made from others. Those of lazy volumes stay lazy."""

from dataclasses import dataclass
from typing import Any

import numpy as np

from fracscope.core._errors import InputError
from fracscope.core._files import require_memory
from fracscope.core._parameters import check_parameters, parameter
from fracscope.core._progress import Progress, no_progress
from fracscope.core.data._quantities import CHANGE, DIFFERENCE, quantity_of
from fracscope.core.data._volume import Volume


@dataclass(frozen=True, kw_only=True)
class ChangeParameters:
    field: str = parameter("Field", "The field whose change is wanted.")
    baseline: int = parameter(
        "Baseline", "The survey to compare with, from 1.", default=1, bounds=(1, 1e6)
    )

    def __post_init__(self) -> None:
        check_parameters(self)


@dataclass(frozen=True, kw_only=True)
class DifferenceParameters:
    first: str = parameter("First field", "The field of the first volume.")
    second: str = parameter("Second field", "The field of the second, which is subtracted.")
    relative: bool = parameter("Relative", "As a fraction of the second.", default=False)

    def __post_init__(self) -> None:
        check_parameters(self)


def velocity_ratio(volume: Volume) -> Volume:
    if not {"vp_m_s", "vs_m_s"} <= volume.fields.keys():
        raise InputError(f"{volume.name} does not hold both Vp and Vs; open the other one too.")
    ratio = _divided(volume.fields["vp_m_s"], volume.fields["vs_m_s"])
    name = f"{volume.name}, Vp/Vs"
    return Volume(name, volume.grid, {"vp_vs": ratio}, volume.times, volume.synthetic)


def change_from_baseline(volume: Volume, parameters: ChangeParameters) -> Volume:
    """Each survey's change, as a fraction of the baseline survey."""
    if volume.times is None:
        raise InputError(
            f"{volume.name} has one survey; take its change from another volume in Compare volumes."
        )
    if parameters.baseline > len(volume.times):
        raise InputError(f"{volume.name} has {len(volume.times)} surveys; choose one of them.")
    baseline = volume.values(parameters.field, parameters.baseline - 1)
    change = _divided(volume.fields[parameters.field] - baseline, baseline)
    name = f"{volume.name}, change from survey {parameters.baseline}"
    fields = {parameters.field + CHANGE: change}
    return Volume(name, volume.grid, fields, volume.times, volume.synthetic)


def difference(
    first: Volume,
    second: Volume,
    parameters: DifferenceParameters,
    progress: Progress = no_progress,
) -> Volume:
    """First less second, on the first's nodes. Each survey meets the second's at that time."""
    require_alike(parameters.first, parameters.second)
    times = second.times if first.times is None else first.times
    moments = [None] if times is None else list(times)
    same_nodes = first.grid.matches(second.grid)
    if not (same_nodes and (first.is_lazy or second.is_lazy)):
        needed = 24 * len(moments) * np.prod(first.grid.shape, dtype=float)
        require_memory(needed, "The difference", "put the coarser volume first")
    surveys = []
    for done, moment in enumerate(moments):
        progress(done / len(moments), "Subtracting")
        own, step = first.values(parameters.first, first.step_at(moment)), second.step_at(moment)
        if same_nodes:
            other = second.values(parameters.second, step)
        else:
            other = np.empty(first.grid.shape, dtype=np.float32)
            for level in range(len(other)):
                progress((done + level / len(other)) / len(moments), "Resampling")
                nodes = first.grid.positions(slice(level, level + 1))[0]
                other[level] = second.sample(parameters.second, nodes, first.frame, step)
        surveys.append(_divided(own - other, other) if parameters.relative else own - other)
    values = surveys[0] if times is None else np.stack(surveys)
    if isinstance(values, np.ndarray) and np.isnan(values).all():
        raise InputError("The two volumes have no unmasked place in common; check their origins.")
    field = parameters.first + (CHANGE if parameters.relative else DIFFERENCE)
    synthetic = first.synthetic or second.synthetic
    return Volume(f"{first.name} − {second.name}", first.grid, {field: values}, times, synthetic)


def are_alike(first: str, second: str) -> bool:
    """Whether two fields may be subtracted and share an axis."""
    return quantity_of(first).unit == quantity_of(second).unit


def require_alike(first: str, second: str) -> None:
    if not are_alike(first, second):
        raise InputError(
            f"{quantity_of(first).title} and {quantity_of(second).title} have different units; "
            "choose like fields, or use the cross-plot."
        )


def _divided(top: Any, bottom: Any) -> Any:
    return top / np.where(bottom == 0, np.nan, bottom)
