"""Recomputes a project's history, and compares it with what was saved."""

import dataclasses
import numbers
from collections.abc import Iterator, Mapping
from pathlib import Path
from typing import Any

import numpy as np

from fracscope.core._errors import InputError
from fracscope.core._progress import Progress, no_progress, progress_between
from fracscope.core.project._methods import METHODS
from fracscope.core.project._project import Project, Step

# Another machine's libraries may round differently.
TOLERANCE = 1e-6
# For an iterative method, as a share of each array's largest value.
ITERATIVE_TOLERANCE = 1e-4


def replay(project: Project, progress: Progress = no_progress) -> dict[str, Any]:
    """What `fracscope replay --json` prints. Numbers are compared; wording is not."""
    steps, count = [], len(project.history)
    for index, step in enumerate(project.history):
        part = progress_between(progress, index / count, (index + 1) / count)
        head = {"step": index + 1, "method": step.method, "program_version": step.program_version}
        steps.append(head | _replay(step, part))
    all_match = all(step["match"] for step in steps) and not project.problems
    return {"steps": steps, "all_match": all_match, "problems": project.problems}


def _replay(step: Step, progress: Progress) -> dict[str, Any]:
    try:
        if any(item is None for item in step.inputs):
            raise InputError("An input could not be opened.")
        again = METHODS[step.method].run(step.inputs, step.parameters, step.region, progress)
    except InputError as error:
        return {"match": False, "difference": None, "note": str(error)}
    tolerance, floor = (
        (ITERATIVE_TOLERANCE, 1.0) if METHODS[step.method].iterative else (TOLERANCE, 1e-6)
    )
    gaps = (
        (_gap(old, new, floor), where) for old, new, where in _pairs(step.result, again, "result")
    )
    gap, where = max(gaps, default=(0.0, ""))
    amount = f"by {gap:.2g} of its value" if np.isfinite(gap) else "in shape or in what is missing"
    return {
        "match": gap <= tolerance,
        "difference": gap if np.isfinite(gap) else None,
        "note": f"{where} differs {amount}." if gap > tolerance else "",
    }


def _pairs(old: Any, new: Any, where: str) -> Iterator[tuple[Any, Any, str]]:
    """The values that are to be compared, and their names."""
    if old is new or isinstance(old, str | Path):
        return
    if dataclasses.is_dataclass(old) and type(old) is type(new):
        for name in {field.name for field in dataclasses.fields(old)} - {"report", "warnings"}:
            yield from _pairs(getattr(old, name), getattr(new, name), f"{where}.{name}")
    elif isinstance(old, Mapping) and isinstance(new, Mapping):
        for name, item in old.items():
            yield from _pairs(item, new.get(name), f"{where}.{name}")
    elif isinstance(old, tuple | list) and isinstance(new, tuple | list) and len(old) == len(new):
        for index, pair in enumerate(zip(old, new, strict=True)):
            yield from _pairs(*pair, f"{where}[{index}]")
    else:
        yield old, new, where


def _gap(old: Any, new: Any, share: float) -> float:
    """The largest difference, relative to each value plus a share of the array's largest."""
    if not all(isinstance(item, numbers.Real) or hasattr(item, "dtype") for item in (old, new)):
        return np.inf
    old, new = (item if hasattr(item, "dask") else np.asarray(item) for item in (old, new))
    if old.shape != new.shape:
        return np.inf
    if old.dtype.kind != "f" or not old.size:
        return 0.0 if bool((old == new).all()) else np.inf
    with np.errstate(invalid="ignore", divide="ignore"):
        same = (old == new) | (np.isnan(old) & np.isnan(new))
        floor = share * float(np.where(np.isfinite(old), abs(old), 0).max())
        gap = float(np.where(same, 0, abs(new - old) / (abs(old) + floor)).max())
    return np.inf if np.isnan(gap) else gap
