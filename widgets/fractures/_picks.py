"""The scene's fractures, which of them are selected, and their undo history."""

import itertools
from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from typing import TYPE_CHECKING, Any

from qtpy.QtCore import QObject, Signal

from fracscope.core.data._fracture import Fracture

if TYPE_CHECKING:
    from fracscope.widgets.scene._state import Scene

PALETTE = ("#e69f00", "#56b4e9", "#cc79a7", "#009e73", "#f0e442", "#d55e00", "#9b8cf0", "#8fd14f")
_MOST_UNDOS = 500


@dataclass(frozen=True)
class _State:
    action: str
    fractures: list[Fracture]
    selected: list[Fracture]


class Picks(QObject):
    """An edit puts new fractures in the places of the old. All lie in the scene's frame."""

    changed = Signal()
    selection_changed = Signal()
    # The picture is to be redrawn, though nothing is settled: a drag, or other colours.
    restyled = Signal()

    def __init__(self, scene: "Scene") -> None:
        super().__init__(scene)
        self._scene = scene
        self.fractures: list[Fracture] = []
        self.selected: list[Fracture] = []
        # What the selected fracture looks like while it is dragged.
        self.dragged: Fracture | None = None
        self._undos: list[_State] = []
        self._redos: list[_State] = []

    @property
    def single(self) -> Fracture | None:
        return self.selected[0] if len(self.selected) == 1 else None

    @property
    def accepted(self) -> list[Fracture]:
        """Those that statistics count."""
        return [f for f in self.fractures if f.visible and not f.proposed]

    @property
    def next_undo(self) -> str:
        return self._undos[-1].action if self._undos else ""

    @property
    def next_redo(self) -> str:
        return self._redos[-1].action if self._redos else ""

    def select(self, fractures: Iterable[Fracture]) -> None:
        wanted = set(fractures)
        if (selected := [f for f in self.fractures if f in wanted]) != self.selected:
            self.selected = selected
            self.selection_changed.emit()

    def commit(self, action: str, gone: Sequence[Fracture], new: Sequence[Fracture]) -> None:
        """One step of the undo history. As many new as gone take their places in the list."""
        new = self._placed(new)
        swaps = dict(zip(gone, new, strict=True)) if len(gone) == len(new) else dict.fromkeys(gone)
        kept = [fracture for f in self.fractures if (fracture := swaps.get(f, f))]
        listed = set(kept)
        self._undos = [*self._undos[-_MOST_UNDOS:], _State(action, self.fractures, self.selected)]
        self._redos = []
        self._take(kept + [fracture for fracture in new if fracture not in listed], new)

    def add(self, action: str, new: Sequence[Fracture], gone: Sequence[Fracture] = ()) -> None:
        """Add fractures, each under a name of its own and with a colour."""
        leaving = set(gone)
        staying = [fracture for fracture in self.fractures if fracture not in leaving]
        taken, labelled = {fracture.name for fracture in staying}, []
        turn = sum(fracture.origin != "log" for fracture in staying)
        for index, fracture in enumerate(new):
            name = fracture.name
            if name in taken or name == "Fracture":
                stem = name.rstrip("0123456789 ") or "Fracture"
                numbered = (f"{stem} {number}" for number in itertools.count(1))
                name = next(other for other in numbered if other not in taken)
            taken.add(name)
            colour = PALETTE[1 if fracture.origin == "log" else (turn + index) % len(PALETTE)]
            labelled.append(fracture.but(name=name, colour=fracture.colour or colour))
        self.commit(action, gone, labelled)

    def change(self, action: str, **changes: Any) -> None:
        """Change the selected fractures."""
        if any(getattr(f, name) != to for f in self.selected for name, to in changes.items()):
            self.commit(action, self.selected, [f.but(**changes) for f in self.selected])

    def drag(self, fracture: Fracture | None) -> None:
        self.dragged = fracture
        self.restyled.emit()

    def undo(self) -> None:
        self._step(self._undos, self._redos)

    def redo(self) -> None:
        self._step(self._redos, self._undos)

    def reset(self, fractures: Sequence[Fracture] = ()) -> None:
        self._undos, self._redos = [], []
        self._take(self._placed(fractures), [])

    def _step(self, source: list[_State], target: list[_State]) -> None:
        if source:
            state = source.pop()
            target.append(_State(state.action, self.fractures, self.selected))
            # The scene may have had another site since.
            same_frame = all(f.frame == self._scene.frame for f in state.fractures[:1])
            self._take(self._placed(state.fractures), state.selected if same_frame else [])

    def _placed(self, fractures: Sequence[Fracture]) -> list[Fracture]:
        scene = self._scene
        if fractures and scene.is_empty:
            scene.frame = scene.kept_frame or fractures[0].frame
        return [fracture.in_frame(scene.frame) for fracture in fractures]

    def _take(self, fractures: list[Fracture], selected: Sequence[Fracture]) -> None:
        self.fractures, self.selected, self.dragged = fractures, list(selected), None
        self.changed.emit()
        self.selection_changed.emit()
