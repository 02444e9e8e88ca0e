"""`fracscope heating`: a heated sample's codas, alone or beside a measured series."""

import argparse
import dataclasses
from collections.abc import Callable
from pathlib import Path
from typing import Any

from fracscope.core._errors import InputError
from fracscope.core._files import check_output
from fracscope.core._progress import progress_between
from fracscope.core.coda._parameters import CodaParameters
from fracscope.core.coda.heating._parameters import HeatingParameters
from fracscope.plugin._flags import add_flags, given_flags, read_flags
from fracscope.plugin._series_inputs import (
    add_series_flags,
    add_window_flags,
    read_series_of,
    unpair,
    unpaired_names,
)
from fracscope.plugin._terminal import show, show_progress, show_result, tell

_MEASURING = unpaired_names(CodaParameters)
_LONG_S = 60


def add_heating(command: Callable[[Any, str], argparse.ArgumentParser]) -> None:
    parser = command(heating, "Simulate the codas of a heated sample, and their dv/v.")
    add = parser.add_argument
    add(
        "--out", nargs="+", action="extend", default=[], type=Path, metavar="FILE",
        help="The simulated traces as .npz, .mat or .npy; a row for each record as .csv; or both.",
    )  # fmt: skip
    add("--dry-run", action="store_true", help="Check the inputs, print the plan, and stop.")
    add("--json", action="store_true", help="Print one JSON object.")
    add_flags(parser, HeatingParameters, "the simulation")
    add(
        "--measured", nargs="+", type=Path, metavar="FILE",
        help="Repeated traces with temperatures, to compare with. --window, --band and the flags "
        "for measuring and reading apply to them, as in 'fracscope coda'.",
    )  # fmt: skip
    add_window_flags(parser, required=False)
    add_flags(parser, CodaParameters, "measuring", _MEASURING)
    add_series_flags(parser)


def heating(arguments: argparse.Namespace) -> None:
    from fracscope.core.coda.heating import _summary as summary
    from fracscope.core.coda.heating._analysis import simulate_heating
    from fracscope.core.coda.heating._comparison import compare_with_heating
    from fracscope.core.coda.heating._plan import plan_heating

    for path in arguments.out:
        check_output(path)
        if path.suffix.lower() not in (".csv", ".npz", ".mat", ".npy"):
            raise InputError("--out takes .csv for the table, and .npz, .mat or .npy for traces.")
    runs = _runs(arguments)
    plans = [plan_heating(own) for own in runs]
    # Before the simulation, which may be long.
    measured = _measure(arguments)
    reports = [measured.series.report] if measured else []
    expected = [summary.plan_line(plan) for plan in plans]
    if arguments.dry_run:
        show({"plans": [plan.to_json() for plan in plans]}, expected, arguments.json)
        return
    if sum(plan.core_seconds for plan in plans) > _LONG_S:
        tell("note", expected)

    results = [
        simulate_heating(own, progress_between(show_progress, n / len(runs), (n + 1) / len(runs)))
        for n, own in enumerate(runs)
    ]
    result = results[0]
    document, warnings = result.to_json(), [text for own in results for text in own.warnings]
    lines = [summary.headline(result), "", *summary.details(result)]
    if measured:
        comparison = compare_with_heating(measured, results)
        document["comparison"] = comparison.to_json()
        document["measured"] = measured.to_json() | {"input": measured.series.summary()}
        lines += ["", summary.comparison_headline(comparison), ""]
        lines += summary.comparison_details(comparison)
        warnings += [f"{measured.series.name}: {text}" for text in measured.warnings]
        warnings += comparison.warnings
    _write(result, arguments.out)
    show_result(document, lines, reports, dict.fromkeys(warnings), arguments.json)


def _runs(arguments: argparse.Namespace) -> list[HeatingParameters]:
    """What is asked for; and to compare with, the same at constant velocities."""
    from fracscope.core.coda.heating._rock import last_temperature, rock_at

    given = given_flags(arguments, HeatingParameters)
    if "moduli" in given:
        given.setdefault("velocities", "moduli")
    asked = HeatingParameters(**given)
    if asked.velocities == "constant":
        return [asked]
    if given.keys() & {"vp", "vs"}:
        raise InputError("These velocities follow temperature; leave out --vp and --vs.")
    if not arguments.measured:
        return [asked]
    end, cold = last_temperature(asked), rock_at(asked, asked.start_temperature)
    held: dict[str, Any] = {"velocities": "constant", "vp": float(cold.vp), "vs": float(cold.vs)}
    return [asked, dataclasses.replace(asked, moduli=None, end_temperature=end, **held)]


def _measure(arguments: argparse.Namespace) -> Any:
    from fracscope.core.coda._analysis import measure_coda
    from fracscope.core.coda.heating._comparison import temperature_legs

    # Apart, as --window-end is the simulation's.
    own = {name: getattr(arguments, name) for name in ("window", "band", *_MEASURING)}
    if not arguments.measured:
        reading = {name: getattr(arguments, name) for name in arguments.series_flags}
        if idle := [name for name, value in (own | reading).items() if value is not None]:
            flag = "--" + idle[0].replace("_", "-")
            raise InputError(f"{flag} is for a measured series; add --measured, or leave it out.")
        return None
    if not arguments.window:
        raise InputError("The measured series needs its coda's window; add --window START END.")
    unpair(flags := argparse.Namespace(**own))
    parameters = read_flags(flags, CodaParameters)
    series = read_series_of(arguments, arguments.measured, arguments.out)
    measured = measure_coda(series, parameters, None, show_progress)
    temperature_legs(measured)
    return measured


def _write(result: Any, paths: list[Path]) -> None:
    from fracscope.core.io._table_writer import write_table
    from fracscope.core.io.series._writer import write_series

    for path in paths:
        if path.suffix.lower() == ".csv":
            write_table(result.columns(), path, result.synthetic)
        else:
            write_series(result.series, path, show_progress)
