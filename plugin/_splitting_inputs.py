"""The files that `fracscope splitting` reads and writes."""

import argparse
import dataclasses
from pathlib import Path
from typing import Any

from fracscope.core._errors import InputError
from fracscope.core._files import check_output
from fracscope.core.data._profile import VelocityProfile
from fracscope.core.data._record_inputs import Inputs
from fracscope.core.io._companions import companions_of
from fracscope.core.io._options import WAVEFORM_OPTIONS, Hints, ReadOptions
from fracscope.core.io._profile_reader import read_profile_and_report
from fracscope.core.io._read import read, read_events
from fracscope.core.io.waveforms._reader import read_waveforms
from fracscope.core.io.waveforms._sniffing import holds_waveforms
from fracscope.plugin._flags import read_flags
from fracscope.plugin._terminal import show_progress, tell

# Options that hold for every table. Units and columns differ from one to the next.
_SHARED = ("crs", "date_order", "decimal", "utc_offset")


def check_targets(arguments: argparse.Namespace) -> None:
    names = ("events", "stations", "picks", "model", "region")
    inputs = [*arguments.files, *(getattr(arguments, name) for name in names)]
    targets = [path for path in (arguments.out, arguments.trend_out) if path]
    for path in targets:
        check_output(path, [*inputs, path if holds_waveforms(path) else None])
    if len({path.resolve() for path in targets}) < len(targets):
        raise InputError("--out and --trend-out name one file; give each its own.")


def read_model(arguments: argparse.Namespace) -> VelocityProfile | None:
    if arguments.model is None:
        return None
    model, report = read_profile_and_report(arguments.model)
    tell("note", report.assumptions)
    tell("warning", report.cautions)
    return model


def read_inputs(arguments: argparse.Namespace) -> Inputs:
    options = _only(arguments, WAVEFORM_OPTIONS)
    found: list[Any] = [read_waveforms(arguments.files, options, show_progress)]
    for kind in ("stations", "picks"):
        if path := getattr(arguments, kind):
            found.append(_read_table(arguments, path, kind))
    if arguments.events:
        options = read_flags(arguments, ReadOptions)
        found.append(read_events(arguments.events, options, Hints(), show_progress))
        found += companions_of(found, show_progress)
    return Inputs.of(found)


def _only(arguments: argparse.Namespace, names: tuple[str, ...]) -> ReadOptions:
    options = read_flags(arguments, ReadOptions)
    return ReadOptions(**{name: getattr(options, name) for name in names})


def _read_table(arguments: argparse.Namespace, path: Path, kind: Any) -> Any:
    """The reading flags are the events'. With no events, they are this table's."""
    own = f"{kind.removesuffix('s')}_columns"
    options = _only(arguments, _SHARED) if arguments.events else read_flags(arguments, ReadOptions)
    columns = read_flags(argparse.Namespace(columns=getattr(arguments, own)), ReadOptions).columns
    options = dataclasses.replace(options, kind=kind, columns=columns or options.columns)
    try:
        return read(path, options, progress=show_progress)
    except InputError as error:
        raise InputError(str(error).replace("--columns", f"--{own.replace('_', '-')}")) from error
