"""Depth arrays: numbered curves joined into one, and NumPy's files."""

import re
import unicodedata
import zipfile
from collections import defaultdict
from pathlib import Path

import numpy as np

from fracscope.core._errors import InputError
from fracscope.core._files import require_memory
from fracscope.core.data._log import ArrayRole
from fracscope.core.io._headers import words_of
from fracscope.core.io.logs._channels import Channel, RawLog, depth_channel
from fracscope.core.io.logs._units import SECONDS, known_unit

# Fewer curves such as RES1, RES2 are separate measurements.
FEWEST_COLUMNS = 12
_NUMBERED = re.compile(r"(.*?\S)\s*\[(\d+)\]|(?!column )(.*?[^\W\d_].*?)[ _.-]?(\d+)")
_ELAPSED = re.compile(r"\{A\w*;\s*([\d.]+)\s*([^\s}]+)\s*\}")
_ROLES: dict[ArrayRole, str] = {
    "waveforms": r"\b(p?wf|wave|fws|vdl|sonic)",
    "travel time": r"\b(tt|travel|transit)",
    "amplitude": r"\b(amp|awbk|image|img|cbil|ubi|fmi|atv|bhtv)",
}
_MEMORY_CURE = "save a shorter depth range"


def array_role(*texts: str) -> ArrayRole:
    """What the first text that says anything says that an array holds."""
    for words in (" ".join(words_of(text)) for text in texts):
        for role, form in _ROLES.items():
            if re.search(form, words):
                return role
    return "other"


def joined(channels: list[Channel]) -> list[Channel]:
    """The channels, with those such as WF[1], WF[2], … made one array."""
    groups: dict[tuple[str, bool], list[tuple[int, Channel]]] = defaultdict(list)
    for channel in channels:
        if channel.values.ndim == 1 and (found := _NUMBERED.fullmatch(channel.name)):
            groups[found[1] or found[3], bool(found[1])].append(
                (int(found[2] or found[4]), channel)
            )
    arrays, used = [], set()
    for (name, bracketed), members in groups.items():
        members.sort(key=lambda member: member[0])
        steps = set(np.diff([number for number, _ in members]))
        if len(members) >= (2 if bracketed else FEWEST_COLUMNS) and len(steps) == 1 and all(steps):
            first, second = members[0][1], members[1][1]
            values = np.column_stack([channel.values for _, channel in members])
            interval = _elapsed(second) - _elapsed(first)
            array = Channel(name, values, first.unit, first.description, interval_s=interval)
            arrays.append(around_the_hole(array, [float(number) for number, _ in members]))
            used |= {id(channel) for _, channel in members}
    return [channel for channel in channels if id(channel) not in used] + arrays


def around_the_hole(array: Channel, labels: list[float]) -> Channel:
    """Take the columns' labels for azimuths, if they go once round."""
    span, step = labels[-1] - labels[0], labels[1] - labels[0]
    if array_role(array.name, array.description) == "waveforms":
        return array
    if np.isclose(span, 360):  # the first column again
        array.values, array.first_deg = array.values[:, :-1], labels[0]
    elif np.isclose(span + step, 360, atol=0.1) and (step, labels[0]) != (1, 1):
        array.first_deg = labels[0]
    return array


def _elapsed(channel: Channel) -> float:
    """LAS 3 gives each element's time in its format, as in {AF;5ms}."""
    found = _ELAPSED.search(channel.description)
    try:
        return float(found[1]) * SECONDS[known_unit(found[2]) or ""] if found else np.nan
    except (ValueError, KeyError):
        return np.nan


def split_unit(label: str) -> tuple[str, str]:
    """'DT (us/ft)', 'DT.us/ft' and 'dt_us_ft' all give a name and a unit."""
    label = unicodedata.normalize("NFKC", label)
    if found := re.fullmatch(r"(.+?)\s*[(\[{]([^\d\s][^()\[\]{}]*|\d\D[^()\[\]{}]*)[)\]}]", label):
        return found[1], found[2].strip()
    for mark in re.finditer(r"(?<=\w)[ _.,]+", label):
        unit = None if label[mark.end() :] in ("f", "F") else known_unit(label[mark.end() :])
        if unit and unit not in (*SECONDS, "0.1 in"):
            return label[: mark.start()], unit
    return label, ""


def is_log_archive(path: Path) -> bool:
    """Whether an .npz file names a depth, and holds nothing of more than two dimensions."""
    try:
        with zipfile.ZipFile(path) as archive:
            shapes = {}
            for name in archive.namelist():
                with archive.open(name) as member:
                    np.lib.format.read_magic(member)
                    shapes[name.removesuffix(".npy")] = np.lib.format.read_array_header_1_0(member)[
                        0
                    ]
    except (OSError, ValueError, EOFError, zipfile.BadZipFile):
        return False
    lines = [Channel(split_unit(name)[0], np.empty(0)) for name in shapes if len(shapes[name]) == 1]
    return bool(depth_channel(lines)) and max(map(len, shapes.values())) <= 2


def read_numpy(path: Path) -> RawLog:
    """An .npz of a depth and arrays along it, or an .npy whose first column is the depth."""
    try:
        if not zipfile.is_zipfile(path):
            return _bare_array(np.load(path, mmap_mode="r", allow_pickle=False), path.stem)
        with zipfile.ZipFile(path) as archive:
            size = sum(member.file_size for member in archive.infolist())
        require_memory(8 * size, "Reading it", _MEMORY_CURE)
        with np.load(path, allow_pickle=False) as stored:
            arrays = {name: np.asarray(stored[name]) for name in stored.files}
    except InputError:
        raise
    except (ValueError, EOFError, SyntaxError, zipfile.BadZipFile) as error:
        raise InputError(
            "It is cut short, or holds Python objects, which are never loaded; save plain arrays "
            "of numbers."
        ) from error
    interval = arrays.pop("interval_s", np.array(np.nan))
    if interval.size != 1 or interval.dtype.kind not in "fiu":
        raise InputError("Its 'interval_s' is not one number; save it in seconds.")
    channels = []
    for label, values in arrays.items():
        if values.dtype.kind in "fiu" and values.ndim in (1, 2):
            name, unit = split_unit(label)
            channels.append(
                Channel(name, values.astype(float), unit, "", label, 0, interval.item())
            )
    if (depth := depth_channel(channels)) is None:
        raise InputError("It has no array of depths; save one under the name depth_m.")
    count = len(depth.values)
    for channel in channels:
        if count not in channel.values.shape:
            raise InputError(f"'{channel.header}' does not have {count:,} rows, one a depth.")
        channel.values = channel.values if len(channel.values) == count else channel.values.T
    return RawLog(channels, np.arange(1, count + 1))


def _bare_array(values: np.ndarray, name: str) -> RawLog:
    if values.ndim != 2 or values.shape[1] <= FEWEST_COLUMNS or values.dtype.kind not in "fiu":
        raise InputError(
            "It is not a depth array; save one row a depth, with the depth in the first column."
        )
    require_memory(32 * values.size, "Reading it", _MEMORY_CURE)
    return first_column_as_depth(np.array(values, dtype=float), name)


def first_column_as_depth(values: np.ndarray, name: str) -> RawLog:
    if not runs_one_way(values[:, 0]):
        raise InputError(
            "Its first column does not run one way like a depth; put the depths there."
        )
    depth = Channel("column 1", values[:, 0])
    return RawLog([depth, Channel(name, values[:, 1:])], np.arange(1, len(values) + 1), depth)


def runs_one_way(values: np.ndarray) -> bool:
    steps = np.diff(values[np.isfinite(values)])
    return bool(len(steps)) and max(np.mean(steps > 0), np.mean(steps < 0)) > 0.9
