"""Autosaved projects, kept in the user's own state folder until their work is safe."""

import shutil
import uuid
from pathlib import Path

from qtpy.QtCore import QLockFile

from fracscope.core._files import state_folder
from fracscope.core.project._folders import MANIFEST, project_folder


def recovery_folder() -> Path:
    return state_folder() / "recovery"


class Slot:
    """One window's place for autosaves. Its lock shows other windows that it is alive."""

    def __init__(self, folder: Path | None = None) -> None:
        self._folder = folder or recovery_folder() / uuid.uuid4().hex
        self.project = self._folder / "project"
        self._lock = QLockFile(f"{self._folder}.lock")
        self._lock.setStaleLockTime(0)  # stale only once its process is gone
        self._held = False

    @property
    def saved_at(self) -> float:
        return (self.project / MANIFEST).stat().st_mtime

    def claim(self) -> bool:
        self._folder.parent.mkdir(parents=True, exist_ok=True)
        self._held = self._held or bool(self._lock.tryLock(0))
        if self._held:
            self._folder.mkdir(exist_ok=True)
        return self._held

    def release(self) -> None:
        self._held = False
        self._lock.unlock()

    def discard(self) -> None:
        if self._held:
            shutil.rmtree(self._folder, ignore_errors=True)
            self.release()


def claim_abandoned() -> Slot | None:
    """The newest autosave whose window is gone."""
    whole = [path.parent for path in recovery_folder().glob("*/project") if project_folder(path)]
    slots = sorted(map(Slot, whole), key=lambda slot: slot.saved_at, reverse=True)
    return next((slot for slot in slots if slot.claim()), None)
