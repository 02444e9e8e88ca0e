"""How well one click tracks a synthetic sheet, and how well the search finds them all."""

import sys
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any

import numpy as np

from fracscope.core._errors import InputError
from fracscope.core.data._volume import Volume
from fracscope.core.fractures.images._parameters import SheetParameters, TrackParameters
from fracscope.core.fractures.images._planarity import find_sheets
from fracscope.core.fractures.images._tracking import track_sheet

sys.path.insert(0, str(Path(__file__).parents[1]))
from tests.synthetic_sheets import CENTRE, FIELD, TrueSheet, sheet_grid, sheet_volume

CLICKS, SEARCHES = 30, 4
CELL_M = 10.0
SMOOTH = {"smoothing": 1.5}


@dataclass(frozen=True)
class Case:
    """A sheet, of random attitude unless given, and maybe another `crossing` it, in degrees."""

    name: str
    sheet: dict[str, Any] = field(default_factory=dict)
    image: dict[str, Any] = field(default_factory=dict)
    grid: dict[str, Any] = field(default_factory=dict)
    crossing: float = 0.0

    def made(self, seed: int) -> tuple[list[TrueSheet], Volume]:
        rng = np.random.default_rng([1, seed])
        sheet = {
            "strike": rng.uniform(0, 360),
            "dip": np.degrees(np.arccos(rng.uniform())),
            "centre": tuple(CENTRE + rng.uniform(-CELL_M, CELL_M, 3)),
        } | self.sheet
        sheets = [TrueSheet(**sheet)]
        if self.crossing:
            sheets.append(TrueSheet(**sheet | {"dip": sheet["dip"] - self.crossing}))
        if not sheets[0].amplitude:
            sheets = []
        return sheets, sheet_volume(sheets, sheet_grid(**self.grid), seed=seed, **self.image)


CASES = (
    Case("Gaussian, white, S/N 2"),
    Case("Gaussian, white, S/N 0.5", image={"noise": 2.0}),
    Case("Gaussian, band-limited, S/N 2", image=SMOOTH),
    Case("Gaussian, band-limited, S/N 1", image=SMOOTH | {"noise": 1.0}),
    Case("Ricker, white, S/N 2", {"ricker": True, "width": 20.0}),
    Case("Ricker, band-limited, S/N 2", {"ricker": True, "width": 20.0}, SMOOTH),
    Case("Slow zone in a gradient", {"amplitude": -1.0}, {"gradient": 0.05}),
    Case("Cells of 5 × 10 × 20 m", grid={"shape": (96, 48, 24), "spacing": (5, 10, 20)}),
    Case("Level", {"dip": 0.0}),
    Case("Upright", {"dip": 90.0}),
    Case("Disc of radius 120 m", {"radius": 120.0}),
    Case("Disc, band-limited", {"radius": 120.0}, SMOOTH),
    Case("Bent to a radius of 400 m", {"bend": 400.0, "radius": 200.0}),
    Case("Two crossing at 60°", crossing=60),
    Case("Two crossing at 30°", crossing=30),
    Case("Two Rickers at 60°, band-limited", {"ricker": True, "width": 20.0}, SMOOTH, crossing=60),
    Case("White noise alone", {"amplitude": 0.0}),
    Case("Band-limited noise alone", {"amplitude": 0.0}, SMOOTH),
)


def tracking(case: Case, trials: int) -> str:
    """Each click is up to two cells off the sheet, and some way from its centre."""
    rows = []
    for seed in range(trials):
        (sheets, volume), rng = case.made(seed), np.random.default_rng([2, seed])
        truth = sheets[0] if sheets else TrueSheet()
        down = 140 if case.crossing else rng.uniform(-50, 50)
        click = truth.at(rng.uniform(-50, 50), down, rng.uniform(-2, 2) * CELL_M)
        parameters = TrackParameters(curved="bend" in case.sheet)
        try:
            found = track_sheet(volume, FIELD, 0, volume.frame, click, parameters)
        except InputError:
            continue
        offset = np.sqrt(np.mean(truth.distances(found.vertices) ** 2)) / CELL_M
        rows.append((truth.error_deg(found), offset, found.cone_deg))
    if not sheets or not rows:
        return f"{len(rows) / trials:.0%} | | | | "
    errors, offsets, cones = np.transpose(rows)
    return (
        f"{len(rows) / trials:.0%} | {np.sum((errors < 3) & (offsets < 1)) / trials:.0%} "
        f"| {np.median(errors):.2f}°, {errors.max():.1f}° | {np.median(offsets):.2f} "
        f"| {np.mean(errors <= cones):.0%}"
    )


def searching(case: Case, trials: int) -> str:
    right = 0
    for seed in range(trials):
        sheets, volume = case.made(seed)
        found = find_sheets(volume, SheetParameters(field=FIELD)).fractures
        matched = all(any(truth.error_deg(one) < 3 for one in found) for truth in sheets)
        right += matched and len(found) == len(sheets)
    return f"{right} of {trials}"


if __name__ == "__main__":
    print(f"{CLICKS} clicks and {SEARCHES} searches a row, each in a new volume.\n")
    print(
        "| Image | Tracked | Within 3° and a cell | Error: median, worst | Offset (cells) "
        "| Cones cover | Search right |"
    )
    print("|---|---|---|---|---|---|---|")
    for case in CASES:
        print(
            f"| {case.name} | {tracking(case, CLICKS)} | {searching(case, SEARCHES)} |", flush=True
        )
