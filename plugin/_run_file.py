"""RUN.toml: the inputs and settings of wave jobs. One file can serve every command."""

import difflib
import tomllib
from collections.abc import Collection, Mapping
from dataclasses import dataclass
from pathlib import Path
from typing import Any

from fracscope.core._errors import InputError
from fracscope.core._parameters import Parameter, parameters_of
from fracscope.core.data._frame import Location
from fracscope.core.data._report import ReadReport
from fracscope.core.io._formats import naming_file, read_bytes
from fracscope.core.io._options import OPTIONS_OF_KIND, ReadOptions
from fracscope.core.io._text import decode
from fracscope.core.io.shots._reader import by_number
from fracscope.core.io.shots._signature import SIGNATURE_OPTIONS
from fracscope.plugin._run_settings import DECLARATIONS

_OPTIONS_OF_INPUT = {
    **dict.fromkeys(("records", "baseline", "geometry"), OPTIONS_OF_KIND["shots"]),
    "model": (*OPTIONS_OF_KIND["volume"], "domain", "sample_interval"),
    "signature": SIGNATURE_OPTIONS,
}
_SETTINGS = {
    command: {declared.name: declared for declared in parameters_of(declaration)}
    for command, declaration in DECLARATIONS.items()
}
_ANY_SETTING = {name: one for settings in _SETTINGS.values() for name, one in settings.items()}
_OPTIONS = {declared.name: declared for declared in parameters_of(ReadOptions)}


@dataclass(frozen=True)
class Input:
    """`fields` say what each file holds, where the run file does."""

    paths: tuple[Path, ...]
    options: dict[str, Any]
    fields: tuple[str, ...] = ()

    @property
    def files(self) -> list[Path]:
        return [*self.paths, *([Path(g)] if (g := self.options.get("geometry")) else [])]


@dataclass(frozen=True)
class Run:
    inputs: dict[str, Input]
    settings: dict[str, Any]


def read_runs(path: Path) -> dict[str, Run]:
    """By command. What stands in a command's own section replaces what is shared."""
    with naming_file(path):
        try:
            document = tomllib.loads(decode(read_bytes(path), ReadReport()))
        except (tomllib.TOMLDecodeError, RecursionError) as error:
            raise InputError(
                f"It is not TOML: {error}; put text in quotes, and write paths with /."
            ) from error
        own = {name: _section(document.pop(name, {}), name) for name in (*_SETTINGS, "settings")}
        shared = _run(document | own["settings"], _ANY_SETTING, "", path.parent)
        runs = {}
        for command, declared in _SETTINGS.items():
            run = _run(own[command], declared, f" in [{command}]", path.parent)
            usable = {name: value for name, value in shared.settings.items() if name in declared}
            runs[command] = Run(shared.inputs | run.inputs, usable | run.settings)
        return runs


def _section(value: Any, name: str) -> dict[str, Any]:
    if not isinstance(value, dict):
        raise InputError(f"'{name}' must be a section; write [{name}] on a line of its own.")
    return value


def _run(given: dict[str, Any], declared: dict[str, Parameter], where: str, folder: Path) -> Run:
    run = Run({}, {})
    for key, value in given.items():
        if key in _OPTIONS_OF_INPUT:
            run.inputs[key] = _input(key, value, folder)
        elif key in declared:
            run.settings[key] = _value(declared[key], value)
        elif owners := [command for command in _SETTINGS if key in _SETTINGS[command]]:
            raise InputError(f"'{key}' has no use{where}; move it to [{owners[0]}].")
        else:
            raise _unknown(key, where, [*declared, *_OPTIONS_OF_INPUT, *_SETTINGS])
    return run


def _input(name: str, value: Any, folder: Path) -> Input:
    """A path, a list of paths, or a section with `files` and reading options."""
    given = dict(value) if isinstance(value, dict) else {"files": value}
    known = [key for key in _OPTIONS_OF_INPUT[name] if key != "kind"]
    known += ["origin_lonlat"] * ("origin" in known)
    files = given.pop("files" if "files" in given else "file", None)
    options: dict[str, Any] = {}
    for key, item in given.items():
        if key not in known and key in (*_ANY_SETTING, *_OPTIONS_OF_INPUT):
            raise InputError(f"'{key}' has no use in [{name}]; move it above the first section.")
        if key not in known:
            raise _unknown(key, f" in [{name}]", ["file", "files", *known])
        if key.startswith("origin"):
            options["origin"] = _location(key, item)
        else:
            options[key] = _value(_OPTIONS[key], item)
    if "geometry" in options:
        options["geometry"] = str(folder / str(options["geometry"]))
    ReadOptions(**options)
    fields = tuple(files) if name == "model" and isinstance(files, dict) else ()
    names = list(files.values()) if fields else files if isinstance(files, list) else [files]
    if not names or not all(isinstance(one, str) and one and "\0" not in one for one in names):
        raise InputError(f'[{name}] needs its file in quotes, as in file = "NAME".')
    paths = [path for one in names for path in ([folder / one] if fields else _found(folder, one))]
    if len(paths) > 1 and name in ("geometry", "signature"):
        raise InputError(f"[{name}] takes one file, not {len(paths)}; leave out the others.")
    return Input(tuple(paths), options, fields)


def _found(folder: Path, name: str) -> list[Path]:
    """A * in a file's name stands for any text. A pattern that fits nothing is reported later."""
    path = folder / name
    fitting = path.parent.glob(path.name.replace("**", "*")) if "*" in path.name else ()
    return sorted(fitting, key=by_number) or [path]


def _value(declared: Parameter, value: Any) -> Any:
    if declared.kind is str and not declared.choices:
        return ",".join(map(str, value)) if isinstance(value, list) else str(value)
    if declared.kind in (int, float) and type(value) not in (int, float):
        raise InputError(f"'{declared.name}' must be a plain number in SI units, not {value!r}.")
    if declared.kind is bool and not isinstance(value, bool):
        raise InputError(f"'{declared.name}' must be true or false, not {value!r}.")
    if declared.kind is Mapping and not isinstance(value, dict):
        raise InputError(f"""Write '{declared.name}' like {{ east = "X", north = "Y" }}.""")
    return float(value) if declared.kind is float and abs(value) < 1e300 else value


def _location(key: str, value: Any) -> Location:
    if not (isinstance(value, list) and [type(v) in (int, float) for v in value] == [True] * 3):
        raise InputError(f"'{key}' needs three numbers, as in [0, 0, 0].")
    return Location(value[0], value[1], value[2], geographic=key.endswith("lonlat"))


def _unknown(key: str, where: str, known: Collection[str]) -> InputError:
    labels = {_ANY_SETTING[name].label.lower(): name for name in known if name in _ANY_SETTING}
    names = labels | {name: name for name in known}
    close = difflib.get_close_matches(key.lower(), names, 1)
    cure = f"did you mean '{names[close[0]]}'?" if close else f"choose from {', '.join(known)}."
    return InputError(f"'{key}' is not known{where}; {cure}")
