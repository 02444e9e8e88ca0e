"""`fracscope info`: what is read from a file."""

import argparse
from collections.abc import Iterator, Mapping
from typing import Any

from fracscope.core.io._options import ReadOptions
from fracscope.plugin._flags import read_flags
from fracscope.plugin._terminal import aligned, show, show_progress, tell

_TOLD_IN_SENTENCES = ("assumptions", "warnings", "dropped_by_reason", "columns", "masked")


def info(arguments: argparse.Namespace) -> None:
    from fracscope.core.data._catalog import Catalog
    from fracscope.core.io._read import read

    dataset = read(arguments.file, read_flags(arguments, ReadOptions), progress=show_progress)
    summary = dataset.summary()
    if arguments.region and isinstance(dataset, Catalog):
        from fracscope.core.io._region_file import read_region

        summary["in_region"] = int(read_region(arguments.region).contains(dataset).sum())
    tell("warning", dataset.report.cautions)
    show(summary, [*aligned(list(_rows(summary))), "", *dataset.report.assumptions], arguments.json)


def _rows(summary: Mapping[str, Any]) -> Iterator[tuple[str, str]]:
    for key, value in summary.items():
        if key in ("fields", "curves", "arrays", "conditions"):
            yield from ((name, _text(figures)) for name, figures in value.items())
        elif key in ("wells", "channels") and isinstance(value, list):
            yield from ((part["name"], _text(part | {"name": None})) for part in value)
        elif key not in _TOLD_IN_SENTENCES and value not in (None, []):
            yield key, _text(value)


def _text(value: Any) -> str:
    if isinstance(value, Mapping):
        known = ((key, item) for key, item in value.items() if item not in (None, []))
        return "; ".join(f"{key} {_text(item)}" for key, item in known)
    if isinstance(value, list):
        return ", ".join(
            " to ".join(map(_text, v)) if isinstance(v, list) else _text(v) for v in value
        )
    if isinstance(value, float):
        return f"{round(value, 2):.12g}" if abs(value) > 360 else f"{value:.8g}"
    return "none" if value is None else str(value)
