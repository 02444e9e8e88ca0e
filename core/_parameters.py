"""One declaration a parameter; forms, flags and records are all made from it."""

import dataclasses
import math
import numbers
import types
from collections.abc import Mapping
from dataclasses import MISSING, dataclass
from functools import cache
from typing import Any, Literal, Union, get_args, get_origin, get_type_hints

import numpy as np

from fracscope.core._errors import InputError
from fracscope.core._unknown import Unknown
from fracscope.core.data._times import format_time, to_time


@dataclass(frozen=True)
class Parameter:
    """A field of a parameter dataclass. Values, bounds and flags are SI."""

    label: str
    help: str
    unit: str = ""
    # The unit that forms show, and its size in SI.
    shown_as: tuple[str, float] | None = None
    bounds: tuple[float, float] | None = None
    advanced: bool = False
    # For an Unknown: whether its prior is on its logarithm, so that the spread is a factor.
    logarithmic: bool = False
    name: str = ""
    kind: Any = None
    choices: tuple[str, ...] = ()
    optional: bool = False
    required: bool = False
    default: Any = None

    @property
    def flag(self) -> str:
        return "--" + self.name.replace("_", "-")

    @property
    def is_group(self) -> bool:
        return dataclasses.is_dataclass(self.kind) and bool(parameters_of(self.kind))


def parameter(label: str, help: str, *, default: Any = MISSING, **details: Any) -> Any:
    """Declare a dataclass field; `details` are further attributes of `Parameter`."""
    return dataclasses.field(
        default=default, metadata={"parameter": Parameter(label, help, **details)}
    )


def parameters_of(declaration: Any) -> tuple[Parameter, ...]:
    """The declared parameters of a dataclass, completed from its annotations."""
    return _parameters_of(declaration)


@cache
def _parameters_of(declaration: Any) -> tuple[Parameter, ...]:
    hints = get_type_hints(declaration)
    found = []
    for field in dataclasses.fields(declaration):
        if "parameter" not in field.metadata:
            continue
        kind = hints[field.name]
        optional = get_origin(kind) in (Union, types.UnionType)
        if optional:
            kind = get_args(kind)[0]
        choices = get_args(kind) if get_origin(kind) is Literal else ()
        found.append(
            dataclasses.replace(
                field.metadata["parameter"],
                name=field.name,
                kind=str if choices else get_origin(kind) or kind,
                choices=choices,
                optional=optional,
                required=field.default is MISSING,
                default=None if field.default is MISSING else field.default,
            )
        )
    return tuple(found)


def check_parameters(values: Any) -> None:
    """Check a frozen parameter dataclass against its declaration, and read its times."""
    for declared in parameters_of(type(values)):
        value = getattr(values, declared.name)
        if value is None:
            if not declared.optional:
                raise InputError(f"{declared.label} is missing; enter a value.")
        elif declared.kind is np.datetime64:
            object.__setattr__(values, declared.name, to_time(value, declared.label))
        elif declared.choices and value not in declared.choices:
            raise InputError(
                f"{declared.label} cannot be {value!r}; choose {', '.join(declared.choices)}."
            )
        elif declared.kind in (int, float):
            _check_number(declared, value)
        elif declared.kind is Unknown:
            if not isinstance(value, Unknown):  # a plain number is held fixed
                _check_number(declared, value)
                object.__setattr__(values, declared.name, value := Unknown(float(value)))
            for limit in value.limits:
                _check_number(declared, limit)
            if declared.logarithmic and value.spread is not None and value.spread <= 1:
                raise InputError(f"{declared.label}'s spread is a factor; make it more than 1.")
        elif not isinstance(value, declared.kind):
            raise InputError(f"{declared.label} must be a {declared.kind.__name__}, not {value!r}.")


def _check_number(declared: Parameter, value: Any) -> None:
    whole = declared.kind is int
    if not isinstance(value, numbers.Integral if whole else numbers.Real):
        raise InputError(f"{declared.label} must be a {'whole ' * whole}number, not {value!r}.")
    low, high = declared.bounds or (-math.inf, math.inf)
    if not low <= float(value) <= high:
        unit = f" {declared.unit}".rstrip()
        raise InputError(
            f"{declared.label} is {value:g}{unit}; it must lie between {low:g} and {high:g}{unit}."
        )


def parameters_to_json(values: Any) -> Any:
    """Parameters as plain JSON values."""
    if dataclasses.is_dataclass(values):
        fields = dataclasses.fields(values)
        return {field.name: parameters_to_json(getattr(values, field.name)) for field in fields}
    if isinstance(values, tuple):
        return [parameters_to_json(item) for item in values]
    if isinstance(values, np.datetime64):
        return format_time(values)
    if isinstance(values, np.generic):
        return values.item()
    return dict(values) if isinstance(values, Mapping) else values
