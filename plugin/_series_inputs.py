"""The flags and files that every command on repeated traces shares."""

import argparse
from collections.abc import Sequence
from pathlib import Path
from typing import Any

from fracscope.core._errors import InputError
from fracscope.core._files import check_output
from fracscope.core._parameters import parameters_of
from fracscope.core.io._options import OPTIONS_OF_KIND, ReadOptions
from fracscope.plugin._flags import add_flags, read_flags
from fracscope.plugin._terminal import show_progress

_WINDOW = ("window_start", "window_end")
_BAND = ("low", "high")
# --window and --band stand for these.
_PAIRED = (*_WINDOW, *_BAND)


def unpaired_names(parameters: type) -> list[str]:
    """The parameters that have flags of their own."""
    return [own.name for own in parameters_of(parameters) if own.name not in _PAIRED]


def add_series_analysis(
    parser: argparse.ArgumentParser, parameters: type, title: str, out_help: str,
    needs_window: bool = True,
) -> None:  # fmt: skip
    """All the flags of a command that analyses one series."""
    add = parser.add_argument
    text = "Repeated traces: tables, arrays, seismograms or shot records, or folders of them."
    add("files", nargs="+", type=Path, metavar="FILE", help=text)
    add_window_flags(parser, needs_window)
    add("--region", type=Path, metavar="FILE", help="A saved region: its rays and its times.")
    add("--out", type=Path, metavar="CSV", help=out_help)
    add("--json", action="store_true", help="Print one JSON object.")
    add_flags(parser, parameters, title, unpaired_names(parameters))
    add_series_flags(parser)


def add_series_flags(parser: argparse.ArgumentParser) -> None:
    """--interval, --conditions and the other reading flags. Add them after the command's own."""
    taken = {action.dest for action in parser._actions}
    names = [name for name in OPTIONS_OF_KIND["series"] if name not in taken]
    add_flags(parser, ReadOptions, "reading (each is guessed if not given)", names)
    parser.set_defaults(series_flags=names)


def add_window_flags(parser: argparse.ArgumentParser, required: bool = True) -> None:
    parser.add_argument(
        "--window", nargs=2, type=float, metavar=("START", "END"), required=required,
        help="The part of the traces that is used, in seconds from time zero.",
    )  # fmt: skip
    parser.add_argument(
        "--band", nargs=2, type=float, metavar=("LOW", "HIGH"),
        help="The filter's corners in Hz; 0 leaves one out.",
    )  # fmt: skip


def unpair(arguments: argparse.Namespace) -> None:
    """Turn --window and --band into the parameters that they stand for."""
    for flag, names in (("window", _WINDOW), ("band", _BAND)):
        if pair := getattr(arguments, flag):
            if any(getattr(arguments, name, None) is not None for name in names):
                raise InputError(f"The {flag} is given twice; use --{flag} alone.")
            for name, value in zip(names, pair, strict=True):
                setattr(arguments, name, value if flag == "window" else value or None)


def read_series_of(
    arguments: argparse.Namespace,
    paths: Sequence[Path] | None = None,
    targets: Sequence[Path | None] = (),
) -> Any:
    """The series in `paths`, or else in FILE…. None of `targets` may be one of its files."""
    from fracscope.core.io.series._reader import read_series

    given = argparse.Namespace(**{n: getattr(arguments, n) for n in arguments.series_flags})
    options, paths = read_flags(given, ReadOptions), arguments.files if paths is None else paths
    region = getattr(arguments, "region", None)
    for target in filter(None, targets):
        check_output(target, [*paths, region])
    series = read_series(paths, options, show_progress)
    for target in filter(None, targets):
        check_output(target, series.files)
    zero = getattr(arguments, "time_zero", None)
    if zero is not None and series.zero_s and abs(zero - series.zero_s) > series.interval_s / 2:
        series.report.warnings.append(
            f"--time-zero counts from the first sample, and replaces the {series.zero_s:g} s "
            "that the files give."
        )
    return series
