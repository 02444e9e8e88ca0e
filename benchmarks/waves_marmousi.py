"""Waveform inversion of synthetic records from a part of Marmousi2, starting from its smooth model.

The records are made on the model's own 20 m grid and given noise. The part lies below the water,
with sources and two-component geophones along its top.
"""

import dataclasses
from typing import Any

import numpy as np
from measuring import DATA, report, timed

import fracscope
from fracscope.core.data._grid import Grid

CELL, SURVEY_DEPTH, FRAME = 20.0, 720.0, fracscope.Frame()
EAST, DEPTH = slice(150, 401), slice(26, 111)
FIELDS = {"vp_m_s": "vp", "vs_m_s": "vs", "density_kg_m3": "rho"}


def model(name: str) -> fracscope.Volume:
    def read(suffix: str) -> np.ndarray:
        path = DATA / "models" / "marmousi2" / f"marmousi_II_{name}.{suffix}"
        return np.fromfile(path, "<f4").reshape(500, 174)[EAST, DEPTH].T[:, None].astype(float)

    depth, east = (CELL * np.arange(part.start, part.stop) for part in (DEPTH, EAST))
    fields = {field: read(suffix) for field, suffix in FIELDS.items()}
    return fracscope.Volume(name, Grid(FRAME, depth, np.zeros(1), east), fields, synthetic=True)


def survey() -> fracscope.Shots:
    sources = np.array([(SURVEY_DEPTH, 0, east) for east in np.linspace(3200, 7800, 12)])
    places = np.repeat([(SURVEY_DEPTH, 0, east) for east in np.arange(3100, 7901, 80)], 2, axis=0)
    aims, sensors = np.tile(np.eye(3)[1:], (len(places) // 2, 1)), ("geophone",) * len(places)
    source_of, receiver_of = np.indices((len(sources), len(places))).reshape(2, -1)
    traces = np.zeros((len(source_of), 0), np.float32)
    return fracscope.Shots(
        "Line", FRAME, sources, 0 * sources, places, aims, sensors, source_of, receiver_of,
        traces, synthetic=True,
    )  # fmt: skip


def measure() -> dict[str, Any]:
    if not (DATA / "models" / "marmousi2").is_dir():
        raise SystemExit("Marmousi2 is absent; set FRACSCOPE_TEST_DATA to the public test data.")
    truth, start, source = model("marine"), model("smooth2"), {"frequency": 3.5, "duration": 3.6}
    simulation = fracscope.ShotParameters(**source, cell=CELL, interval=0.01)
    shots = fracscope.simulate_shots(survey(), simulation, truth).shots
    noise = np.random.default_rng(0).normal(size=shots.traces.shape)
    noise *= 0.1 * shots.traces.std(axis=1, keepdims=True)
    shots = dataclasses.replace(shots, traces=(shots.traces + noise).astype(np.float32))
    # A dense survey needs far less regularisation than a few holes do.
    parameters = fracscope.InversionParameters(**source, bands=3, iterations=8, regularisation=0.05)
    seconds, fit = timed(lambda: fracscope.invert_waveforms(shots, parameters, start))
    fields, positions = fit.volume.fields, fit.volume.grid.positions()
    figures = {"seconds": seconds, "misfit_ratio": fit.misfit_ratio, "warnings": list(fit.warnings)}
    for field in ("vp_m_s", "vs_m_s"):
        true, first = (own.sample(field, positions, FRAME) for own in (truth, start))
        known = np.isfinite(true)
        for name, where in (("", known), ("_lit", known & (fields["illumination"] >= 0.25))):
            last, former = (np.linalg.norm((own - true)[where]) for own in (fields[field], first))
            figures[f"{field[:2]}_error_ratio{name}"] = float(last / former)
    improved = max(figures["vp_error_ratio"], figures["vs_error_ratio"]) < 1
    return figures | {"answers_agree": improved}


if __name__ == "__main__":
    report(__doc__, measure)
