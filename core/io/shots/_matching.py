"""Gives each recorded trace its source and its receiver, from a geometry table or from headers."""

import dataclasses
import re
from collections.abc import Sequence
from dataclasses import dataclass
from pathlib import Path, PureWindowsPath
from typing import Any

import numpy as np

from fracscope.core._errors import InputError
from fracscope.core.data._arrays import Floats, Indices
from fracscope.core.data._report import ReadReport
from fracscope.core.data._shots import SENSORS, Shots
from fracscope.core.io._formats import naming_file
from fracscope.core.io.shots._record import RecordFile
from fracscope.core.io.shots._sniffing import geometry_beside
from fracscope.core.io.shots._survey import Survey

# For each file, each trace's source and receiver; the receiver -1 leaves a trace out.
Pairs = list[Indices]


@dataclass(frozen=True)
class _Gather:
    file: int
    path: Path
    number: int
    rows: Indices

    def __str__(self) -> str:
        return f"shot {self.number} of {self.path.name}" if self.number else self.path.name


def match_table(files: Sequence[RecordFile], survey: Survey, report: ReadReport) -> Pairs:
    if len(files) == 1 and files[0].exported:
        survey = _as_exported(survey, files[0], report)
    gathers = _gathers(files, survey, report)
    pairs = [np.full((2, len(file.shots)), -1) for file in files]
    seen: dict[int, _Gather] = {}
    for gather, source in zip(gathers, _sources(gathers, survey, report), strict=True):
        if (other := seen.setdefault(source, gather)) is not gather:
            raise InputError(
                f"Both {other} and {gather} belong to source {survey.layout.source_name(source)}; "
                "leave one out, or give each a row with its file."
            )
        channels = _channels(gather, files[gather.file], survey, survey.spreads[source])
        pairs[gather.file][0, gather.rows] = source
        pairs[gather.file][1, gather.rows] = survey.receivers[channels]
    if survey.channel_numbers is None:
        report.assumptions.append("The table's receivers are in the order of the channels.")
    return pairs


def _as_exported(survey: Survey, file: RecordFile, report: ReadReport) -> Survey:
    """Written records count sources and receivers from 1, whatever their first table did."""
    sources, receivers = (
        list(range(1, len(own) + 1)) for own in (survey.layout.sources, survey.layout.receivers)
    )
    changes: dict[str, Any] = {}
    if set(file.shots) == set(sources) and set(survey.shot_numbers) != set(sources):
        changes |= {"shot_numbers": sources, "files": [""] * len(sources)}
    elif not any(PureWindowsPath(name).stem == file.path.stem for name in survey.files):
        survey = dataclasses.replace(survey, files=[""] * len(sources))
    is_counted = set(survey.channel_numbers or ()) == set(receivers)
    if file.channels.max() == len(receivers) and not is_counted:
        changes |= {"channel_numbers": receivers, "receivers": np.arange(len(receivers))}
    if changes:
        report.assumptions.append("Fracscope wrote the records, in the table's order.")
    has_own_table = report.options.geometry == str(geometry_beside(file.path))
    is_short = file.shots.max() < len(sources) or file.channels.max() < len(receivers)
    if is_short and not has_own_table:
        report.warnings.append(
            f"{file.path.name} counts its shots and channels from 1, and has fewer than the "
            f"table; unless only the last are missing, use {geometry_beside(file.path).name}."
        )
    return dataclasses.replace(survey, **changes, spreads=[None] * len(sources))


def _gathers(files: Sequence[RecordFile], survey: Survey, report: ReadReport) -> list[_Gather]:
    gathers = []
    for index, file in enumerate(files):
        rows = np.flatnonzero(~file.auxiliary)
        for number in dict.fromkeys(file.shots[rows].tolist()):
            gathers.append(_Gather(index, file.path, number, rows[file.shots[rows] == number]))
    sources, channels = len(survey.files), len(survey.receivers)
    if len(gathers) == 1 < sources and len(gathers[0].rows) == sources * channels:
        report.warnings.append(
            f"The headers tell no shots apart, so each {channels:,} traces were read as one."
        )
        parts = gathers[0].rows.reshape(sources, channels)
        return [_Gather(0, files[0].path, 0, rows) for rows in parts]
    return gathers


def _sources(gathers: list[_Gather], survey: Survey, report: ReadReport) -> list[int]:
    """By file, or else by shot number, or else in order."""
    if any(survey.files):
        return [_source_by_file(gather, survey) for gather in gathers]
    numbers, stated = survey.shot_numbers, [gather.number for gather in gathers]
    if any(number is not None for number in numbers):
        in_names = [_number_in(gather.path.stem) for gather in gathers]
        fit = [len(set(own) & set(numbers) - {None}) == len(own) for own in (stated, in_names)]
        if fit[1] and not fit[0]:
            report.warnings.append("The shot numbers were taken from the files' names.")
            return [numbers.index(number) for number in in_names]
        if any(stated) or fit[0]:
            return [_source_by_number(gather, survey, range(len(numbers))) for gather in gathers]
    if len(gathers) != len(numbers):
        raise InputError(
            f"The records hold {len(gathers):,} shots and the geometry table {len(numbers):,} "
            "sources; give each source its shot number or its file."
        )
    report.assumptions.append("The table's sources are in the order of the records.")
    return list(range(len(gathers)))


def _number_in(name: str) -> int | None:
    return int(digits[-1]) if (digits := re.findall(r"\d+", name)) else None


def _source_by_file(gather: _Gather, survey: Survey) -> int:
    own = (gather.path.name.casefold(), gather.path.stem.casefold())
    named = [PureWindowsPath(name).name.casefold() in own for name in survey.files]
    if not (found := np.flatnonzero(named).tolist()):
        raise InputError(
            f"No source of the geometry table has the file {gather.path.name}; add a row for it, "
            "or leave the file out."
        )
    return int(found[0]) if len(found) == 1 else _source_by_number(gather, survey, found)


def _source_by_number(gather: _Gather, survey: Survey, among: Sequence[int]) -> int:
    found = [source for source in among if survey.shot_numbers[source] == gather.number]
    if len(found) != 1:
        raise InputError(
            f"The geometry table has {len(found) or 'no'} sources for {gather}; give it one row, "
            "with that shot number."
        )
    return found[0]


def _channels(gather: _Gather, file: RecordFile, survey: Survey, spread: range | None) -> Indices:
    """Each trace's index among the table's channels."""
    stated, count = file.channels[gather.rows], len(gather.rows)
    # Some programs count traces through the whole file, or not at all.
    everywhere = file.channels[~file.auxiliary]
    runs_on = len(everywhere) > count and np.all(np.diff(everywhere) == 1) and not file.exported
    if len(np.unique(stated)) < count or not stated.any() or runs_on:
        stated = np.arange(1, count + 1)
    elif spread is None and survey.channel_numbers is not None:
        index_of = {number: index for index, number in enumerate(survey.channel_numbers)}
        if unknown := [number for number in stated.tolist() if number not in index_of]:
            raise InputError(
                f"The geometry table lacks channel {unknown[0]} of {gather}; add a row for it, of "
                "the type unused if it is not wanted."
            )
        return np.array([index_of[number] for number in stated.tolist()])
    listening = np.arange(len(survey.receivers)) if spread is None else np.array(spread)
    if count != len(listening):
        raise InputError(
            f"There are {count:,} traces in {gather}, and {len(listening):,} channels for it in "
            "the geometry table; give each channel a row and its number."
        )
    return listening[np.argsort(np.argsort(stated))]


def match_headers(files: Sequence[RecordFile], report: ReadReport) -> tuple[Shots, Pairs]:
    """The layout that the headers describe. Traces alike in place and kind share a receiver."""
    frame, keys, kept = None, [], []
    for index, file in enumerate(files):
        with naming_file(file.path):
            ends = file.ends()
            frame = frame or ends.frame
            placed = np.isfinite(np.hstack([ends.sources, ends.receivers])).all(axis=1)
            # A dead trace's header no longer says what kind of channel it was.
            rows = np.flatnonzero(placed & ~file.auxiliary & ~file.dead)
            sources, receivers = (
                ends.frame.convert(own[rows], frame) for own in (ends.sources, ends.receivers)
            )
        kept.append(rows)
        shot = np.column_stack([np.full(len(rows), index), file.shots[rows]])
        source = np.hstack([sources, ends.source_directions[rows], shot])
        receiver = np.column_stack([receivers, ends.receiver_directions[rows], ends.sensors[rows]])
        keys.append((source, receiver))
    if frame is None or not sum(map(len, kept)):
        raise InputError("No trace is live and has coordinates; check the files.")
    (sources, source_of), (receivers, receiver_of) = (
        _distinct(np.vstack(own)) for own in zip(*keys, strict=True)
    )
    pairs = [np.full((2, len(file.shots)), -1) for file in files]
    parts = np.split(np.array([source_of, receiver_of]), np.cumsum(list(map(len, kept))), axis=1)
    for own, rows, part in zip(pairs, kept, parts, strict=False):
        own[:, rows] = part
    numbers = [str(int(number)) for number in sources[:, 7]]
    none = np.zeros(0, np.intp)
    layout = Shots(
        "", frame, sources[:, :3], sources[:, 3:6], receivers[:, :3], receivers[:, 3:6],
        tuple(SENSORS[int(index)] for index in receivers[:, 6]), none, none,
        np.zeros((0, 0), np.float32), report=report,
        source_names=tuple(numbers) if len(set(numbers) - {"0"}) == len(numbers) else (),
    )  # fmt: skip
    return layout, pairs


def _distinct(keys: Floats) -> tuple[Floats, Indices]:
    """The different rows in order of appearance, and each row's index among them."""
    _, first, inverse = np.unique(keys.round(6) + 0.0, True, True, axis=0)
    order = np.argsort(first)
    return keys[first[order]], np.argsort(order)[inverse.ravel()]


def without_idle(shots: Shots) -> Shots:
    """Leave out the sources and receivers that have no trace."""
    sources, source_of = np.unique(shots.source_of, return_inverse=True)
    receivers, receiver_of = np.unique(shots.receiver_of, return_inverse=True)
    idle = len(shots.sources) - len(sources), len(shots.receivers) - len(receivers)
    if not any(idle):
        return shots
    shots.report.warnings.append(
        f"{idle[0]:,} of the table's sources and {idle[1]:,} of its channels have no record, and "
        "were left out."
    )
    return dataclasses.replace(
        shots,
        sources=shots.sources[sources],
        source_directions=shots.source_directions[sources],
        receivers=shots.receivers[receivers],
        receiver_directions=shots.receiver_directions[receivers],
        sensors=tuple(shots.sensors[index] for index in receivers),
        source_of=source_of,
        receiver_of=receiver_of,
        source_names=tuple(map(shots.source_name, sources)),
        receiver_names=tuple(map(shots.receiver_name, receivers)),
    )
