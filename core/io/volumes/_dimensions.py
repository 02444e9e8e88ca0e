"""Which of a labelled array's dimensions is x, y, z or time. `chosen` are the user's roles."""

from typing import Any

from fracscope.core.io._roles import TIME_ROLES, role_of

_LETTER_OF_ROLE = {
    **{"lon": "x", "east": "x", "lat": "y", "north": "y", "depth": "z"},
    **dict.fromkeys(TIME_ROLES, "t"),
}
_OTHER_NAMES = {
    "nx": "x",
    "ny": "y",
    "nz": "z",
    "level": "z",
    "lev": "z",
    "survey": "t",
    "step": "t",
}
_STANDARD_NAMES = {"projection_x_coordinate": "east", "projection_y_coordinate": "north"}


def coordinate_of(dataset: Any, dimension: str, chosen: dict[str, str]) -> Any:
    along = {
        str(name): dataset[name] for name, v in dataset.variables.items() if v.dims == (dimension,)
    }
    named = (name for name in along if letter_of("", along[name], chosen))
    for name in (*chosen.values(), dimension, *named):
        if name in along:
            return along[name]
    return None


def axis_role(coordinate: Any, chosen: dict[str, str]) -> str | None:
    name, attributes = str(coordinate.name), coordinate.attrs
    if given := [role for role, label in chosen.items() if label == name]:
        return given[0]
    unit, standard = str(attributes.get("units", "")), str(attributes.get("standard_name", ""))
    if unit.lower().startswith("degree") and unit.lower().endswith(("east", "_e", "north", "_n")):
        return "lon" if unit.lower().endswith(("east", "_e")) else "lat"
    if coordinate.dtype.kind == "M":
        return "time"
    return _STANDARD_NAMES.get(standard) or role_of(standard) or role_of(name)


def letter_of(dimension: str, coordinate: Any, chosen: dict[str, str]) -> str:
    """x, y, z or t; nothing if the axis cannot be told."""
    roles = [role for role, label in chosen.items() if label == dimension]
    stated = ""
    if coordinate is not None:
        roles.append(axis_role(coordinate, chosen) or "")
        stated = str(coordinate.attrs.get("axis", "z" * ("positive" in coordinate.attrs))).lower()
    for role in (*roles, role_of(dimension) or ""):
        if role in _LETTER_OF_ROLE:
            return _LETTER_OF_ROLE[role]
    return stated if stated in tuple("xyzt") else _OTHER_NAMES.get(dimension.lower(), "")
