"""Dataclasses as JSON values and back, led by their annotations."""

import dataclasses
import math
import types
from collections.abc import Mapping
from functools import cache
from pathlib import Path
from typing import Any, Literal, Union, get_args, get_origin, get_type_hints

import numpy as np

from fracscope.core.data._times import format_time, to_time

# What decoding raises for a value that does not fit its annotation.
MISFITS = (ValueError, TypeError, LookupError, AttributeError, RecursionError, OverflowError)
_NOT_FINITE = ("nan", "inf", "-inf")


class Codec:
    """`tags` name the classes that may stand in a union; they are part of a file's format."""

    def __init__(self, tags: Mapping[str, type]) -> None:
        self._classes, self._tags = tags, {kind: tag for tag, kind in tags.items()}

    def encode(self, value: Any) -> Any:
        if dataclasses.is_dataclass(value):
            return self.encode_fields(value)
        if isinstance(value, Mapping):
            return {key: self.encode(item) for key, item in value.items()}
        if isinstance(value, list | tuple):
            return [self.encode(item) for item in value]
        if isinstance(value, np.datetime64):
            return format_time(value)
        value = value.item() if isinstance(value, np.generic) else value
        if isinstance(value, Path) or (isinstance(value, float) and not math.isfinite(value)):
            return str(value)
        return value

    def encode_fields(self, value: Any) -> dict[str, Any]:
        kind: type = type(value)
        tag = {"type": self._tags[kind]} if kind in self._tags else {}
        return tag | {name: self.encode(getattr(value, name)) for name in _fields(kind)}

    def decode(self, value: Any, kind: Any) -> Any:
        origin, arguments = get_origin(kind) or kind, get_args(kind)
        if origin in (Union, types.UnionType):
            return self._decode_union(value, arguments)
        if isinstance(kind, type) and dataclasses.is_dataclass(kind):
            return self.decode_fields(value, kind)
        if origin in (tuple, list) and isinstance(value, list):
            repeated = origin is list or arguments[-1] is Ellipsis
            kinds = [arguments[0]] * len(value) if repeated else arguments
            return origin(self.decode(*pair) for pair in zip(value, kinds, strict=True))
        if origin in (dict, Mapping):
            return {key: self.decode(item, arguments[1]) for key, item in value.items()}
        if kind is Any:
            return self._decode_plain(value)
        if kind is np.datetime64:
            return to_time(value)
        if kind is Path:
            return Path(value)
        if kind is float and (value in _NOT_FINITE or math.isfinite(value)):
            return float(value)
        if type(value) is kind or (origin is Literal and value in arguments):
            return value
        raise ValueError(value)

    def decode_fields(self, value: Any, kind: type) -> Any:
        given = {name: item for name, item in value.items() if name != "type"}
        hints = _fields(kind)
        return kind(**{name: self.decode(item, hints[name]) for name, item in given.items()})

    def _decode_union(self, value: Any, kinds: tuple[Any, ...]) -> Any:
        if value is None and type(None) in kinds:
            return None
        if isinstance(value, dict) and self._classes.get(value.get("type", "")) in kinds:
            return self.decode(value, self._classes[value["type"]])
        if kinds[0] in self._tags:
            raise ValueError(value)
        return self.decode(value, type(value) if type(value) in kinds else kinds[0])

    def _decode_plain(self, value: Any) -> Any:
        if isinstance(value, list):
            return [self.decode(item, Any) for item in value]
        if not isinstance(value, dict):
            return value
        return self.decode(value, self._classes.get(value.get("type", ""), dict[str, Any]))


@cache
def _fields(kind: Any) -> dict[str, Any]:
    hints = get_type_hints(kind)
    return {field.name: hints[field.name] for field in dataclasses.fields(kind) if field.init}
