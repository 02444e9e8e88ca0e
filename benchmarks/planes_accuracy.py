"""How often planes are found, how close they come, and how often their 95 % cones cover them."""

import argparse
import sys
from collections.abc import Callable, Sequence
from contextlib import suppress
from functools import partial
from pathlib import Path

import numpy as np

sys.path.insert(0, str(Path(__file__).resolve().parents[1]))

from fracscope.core.fractures.clouds._fitting import NoPlane, fit_plane
from fracscope.core.fractures.clouds._search import find_planes
from tests import synthetic_planes as synthetic
from tests.synthetic_planes import UTM, Plane, catalog_at, planes_cloud, random_planes

Planes = Callable[[int], Sequence[Plane]]
SEARCHES: tuple[tuple[str, Planes, float], ...] = (
    ("1 plane", partial(random_planes, 1), 0.2),
    ("3 crossing", partial(random_planes, 3), 0.2),
    ("3 crossing, 50 % background", partial(random_planes, 3), 0.5),
    ("3 crossing, 50–100 events each", partial(random_planes, 3, events=(50, 100)), 0.2),
    ("3 crossing, 5 % scatter", partial(random_planes, 3, scatter=0.05), 0.2),
    ("8 crossing", partial(random_planes, 8, spread=250), 0.2),
    ("2 crossing at 15°", lambda _: (Plane(0, 60), Plane(0, 75)), 0.2),
    ("2 upright, 50 m apart", lambda _: (Plane(0, 90), Plane(0, 90, centre=(0, 0, 50))), 0.2),
    ("2 level, 150 m gap", lambda _: (Plane(0, 0), Plane(0, 0, centre=(0, 0, 650))), 0.2),
)
# Events, background, and location errors in depth, north and east.
FITS = (
    (10, 0.0, None),
    (30, 0.3, None),
    (300, 0.0, None),
    (300, 0.5, None),
    (300, 0.0, (60, 10, 10)),
)


def row(name: str, found: int, trials: int, outcomes: list[tuple[float, float]]) -> str:
    errors, cones = np.transpose(outcomes or [(np.nan, np.nan)])
    return (
        f"| {name} | {found} of {trials} | {np.median(errors):.2f}° | {errors.max():.1f}° "
        f"| {np.mean(errors <= cones):.0%} |"
    )


def search_row(name: str, planes_of: Planes, background: float, seeds: range) -> str:
    found, outcomes = 0, []
    for seed in seeds:
        planes = planes_of(seed)
        catalog, labels = planes_cloud(planes, background, seed, UTM)
        fractures = find_planes(catalog).fractures
        found += synthetic.recovers(planes, labels, fractures)
        if len(fractures) == len(planes):
            pairs = zip(planes, synthetic.matches(planes, labels, fractures), strict=True)
            outcomes += [(plane.error_deg(match), match.cone_deg) for plane, match in pairs]
    return row(f"Search: {name}", found, len(seeds), outcomes)


def fit_row(events: int, background: float, errors_m: tuple[int, ...] | None, seeds: range) -> str:
    outcomes = []
    for seed in seeds:
        (plane,) = random_planes(1, seed, (events, events))
        catalog = planes_cloud((plane,), background, seed)[0]
        if errors_m:
            catalog = synthetic.mislocated(catalog.positions, errors_m, seed)
        with suppress(NoPlane):
            fracture = fit_plane(catalog, np.arange(len(catalog)))
            outcomes.append((plane.error_deg(fracture), fracture.cone_deg))
    trouble = f"{errors_m[0]} m depth errors" if errors_m else f"{100 * background:g} % background"
    found = sum(error < 3 for error, _ in outcomes)
    return row(f"Fit: {events} events, {trouble}", found, len(seeds), outcomes)


def false_planes(seeds: range) -> str:
    searched, fitted = [], []
    for seed in seeds:
        for kind in ("box", "ball", "blob", "wild"):
            events = (30, 100, 300, 1000, 10_000)[seed % 5]
            search = find_planes(catalog_at(synthetic.shapeless(kind, events, seed)))
            searched.append(bool(search.fractures))
            for events in (6, 10, 20, 50):
                fitted.append(False)
                with suppress(NoPlane):
                    catalog = catalog_at(synthetic.shapeless(kind, events, seed))
                    fitted[-1] = bool(fit_plane(catalog, np.arange(events)))
    return (
        f"Shapeless clouds given a plane: {sum(searched)} of {len(searched)} searches (30 to "
        f"10,000 events), {sum(fitted)} of {len(fitted)} fits (6 to 50 events)."
    )


if __name__ == "__main__":
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--trials", type=int, default=20, help="Clouds a search; ten times a fit.")
    trials = parser.parse_args().trials
    print("| Case | Right | Median error | Worst | Cones cover |\n|---|---|---|---|---|")
    for search_case in SEARCHES:
        print(search_row(*search_case, range(100, 100 + trials)), flush=True)
    for fit_case in FITS:
        print(fit_row(*fit_case, range(100, 100 + 10 * trials)), flush=True)
    print(f"\n{false_planes(range(100, 100 + trials))}")
