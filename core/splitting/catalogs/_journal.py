"""The measurements of an unfinished batch, kept on the disk so that it can resume."""

import hashlib
import importlib.metadata
import json
import time
from contextlib import suppress
from pathlib import Path

from fracscope.core._files import state_folder
from fracscope.core.data._record_inputs import Inputs
from fracscope.core.splitting._parameters import SplittingParameters
from fracscope.core.splitting.catalogs._answers import Row
from fracscope.core.splitting.catalogs._cases import Case

_KEPT_S = 30 * 86400


def journal_folder() -> Path:
    return state_folder() / "batches"


def _digest(*facts: object) -> str:
    return hashlib.sha256(repr(facts).encode()).hexdigest()[:32]


class Journal:
    """One line a measurement, found again only for the same samples, settings, times and ray.

    A disk that cannot be written costs the means to resume, and nothing else.
    """

    def __init__(self, inputs: Inputs, parameters: SplittingParameters) -> None:
        version = importlib.metadata.version("fracscope")
        listed = [d.orientations for d in (inputs.channels, inputs.stations) if d is not None]
        name = _digest(version, parameters, inputs.waveforms.fingerprint, listed)
        self._path = journal_folder() / f"{name}.jsonl"
        # Where each line begins: the rows themselves stay on the disk.
        self._offsets: dict[str, int] = {}
        self.resumed = 0
        with suppress(OSError), self._path.open("rb") as file:
            offset = 0
            for line in file:
                self._offsets[line[:32].decode(errors="replace")] = offset
                offset += len(line)

    def find(self, case: Case, zero: object) -> Row | None:
        if (offset := self._offsets.get(_key(case, zero))) is None:
            return None
        try:
            with self._path.open("rb") as file:
                file.seek(offset + 32)
                row: Row = json.loads(file.readline())
        except (OSError, ValueError):  # the line that was being written when the batch was killed
            return None
        self.resumed += 1
        return row

    def add(self, case: Case, zero: object, row: Row) -> None:
        with suppress(OSError):
            self._path.parent.mkdir(parents=True, exist_ok=True)
            with self._path.open("ab") as file:
                file.write(f"\n{_key(case, zero)}{json.dumps(row)}".encode())

    def finish(self) -> None:
        """Remove this journal, and those that were given up long ago."""
        with suppress(OSError):
            self._path.unlink(missing_ok=True)
            for other in self._path.parent.glob("*.jsonl"):
                if other.stat().st_mtime < time.time() - _KEPT_S:
                    other.unlink()


def _key(case: Case, zero: object) -> str:
    path = case.ray and case.ray.path.tolist()
    return _digest(case.station, zero, case.pick, case.window, case.ray, path, case.at_surface)
