"""Reads the files that a run file names."""

from dataclasses import replace
from pathlib import Path
from typing import Any

from fracscope.core._errors import InputError
from fracscope.core.data._merging import merge_volumes
from fracscope.core.data._report import ReadReport
from fracscope.core.data._shots import Shots
from fracscope.core.data._volume import Volume
from fracscope.core.io._options import ReadOptions
from fracscope.core.io._read import read_volume
from fracscope.core.io.shots._reader import read_shots
from fracscope.core.io.shots._segy import is_simulated
from fracscope.core.io.shots._signature import read_signature
from fracscope.core.io.shots._sniffing import geometry_beside
from fracscope.core.waves._parameters import Wavelet
from fracscope.plugin._run_file import Run
from fracscope.plugin._run_settings import DECLARATIONS
from fracscope.plugin._terminal import show_progress

# Water and slow soil are part of a model, and what is poorly resolved is still a start.
_UNMASKED: dict[str, Any] = {"water": "keep", "air_velocity": 0.0, "min_resolution": 0.0}


def load_job(command: str, run: Run) -> tuple[Shots, Any, dict[str, Any], list[ReadReport]]:
    """The shots, the parameters, the further inputs by keyword, and what reading them assumed."""
    settings, reports = dict(run.settings), []
    if given := run.inputs.get("signature"):
        found = read_signature(given.paths[0], ReadOptions(**given.options))
        settings["signature"] = Wavelet(found.samples, found.interval_s, found.start_s)
        reports.append(found.report)
    parameters = DECLARATIONS[command](**settings)
    first = "geometry" if command == "simulate" and "geometry" in run.inputs else "records"
    if first not in run.inputs:
        needed = "geometry" if command == "simulate" else "records"
        raise InputError(f'The run file names no {needed}; add the line {needed} = "FILE".')
    shots = _shots(run, first)
    if command != "simulate" and not shots.is_recorded:
        raise InputError(f"{shots.name} is a geometry table; as records, name SEG-Y or SEG-2.")
    inputs: dict[str, Any] = {"model": _model(run)}
    if command == "migrate" and "baseline" in run.inputs:
        inputs["baseline"] = _shots(run, "baseline")
    reports += [own.report for own in (shots, *inputs.values()) if own is not None]
    return shots, parameters, inputs, reports


def _shots(run: Run, name: str) -> Shots:
    """Records take the geometry's options, and a baseline those of both, but for their own."""
    options: dict[str, Any] = {}
    for part in ("geometry", "records", "baseline"):
        if given := run.inputs.get(part):
            options |= given.options
            options |= {"geometry": str(given.paths[0])} if part == "geometry" else {}
        if part == name:
            break
    return read_shots(run.inputs[name].paths, None, ReadOptions(**options), show_progress)


def _model(run: Run) -> Volume | None:
    if (given := run.inputs.get("model")) is None:
        return None
    options = _UNMASKED | given.options
    if not given.fields:
        return read_volume(given.paths, ReadOptions(**options))
    each = (replace(ReadOptions(**options), field=field) for field in given.fields)
    return merge_volumes(list(map(read_volume, given.paths, each)))


def protected_files(command: str, runs: dict[str, Run]) -> list[Path]:
    """Every file that is named, but for what this command makes for a later one."""
    found = []
    for user, run in runs.items():
        for name, given in run.inputs.items():
            if (command, user, name) == ("fwi", "migrate", "model"):
                continue
            is_records = name in ("records", "baseline")
            is_remade = command == "simulate" and is_records
            is_remade &= "geometry" in runs[command].inputs or user != command or name == "baseline"
            for path in given.files:
                inside = sorted(path.iterdir()) if is_records and path.is_dir() else [path]
                kept = [file for file in inside if not (is_remade and is_simulated(file))]
                found += [*kept, *(map(geometry_beside, kept) if is_records else ())]
    return found
