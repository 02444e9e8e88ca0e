"""Waveform inversion of synthetic records from a part of Marmousi2, starting from its smooth model.

The records are made on the model's own 20 m grid and given noise. The part lies below the water,
with sources and two-component geophones along its top.
"""

import dataclasses

import numpy as np
from measuring import DATA, report, timed

import fracscope
from fracscope.core.data._grid import Grid

CELL, SURVEY_DEPTH, FRAME = 20.0, 720.0, fracscope.Frame()
EAST, DEPTH = slice(150, 401), slice(26, 111)
FIELDS = {"vp_m_s": "vp", "vs_m_s": "vs", "density_kg_m3": "rho"}


def model(name):
    def read(suffix):
        path = DATA / "models" / "marmousi2" / f"marmousi_II_{name}.{suffix}"
        return np.fromfile(path, "<f4").reshape(500, 174)[EAST, DEPTH].T[:, None].astype(float)

    depth, east = (CELL * np.arange(part.start, part.stop) for part in (DEPTH, EAST))
    fields = {field: read(suffix) for field, suffix in FIELDS.items()}
    return fracscope.Volume(name, Grid(FRAME, depth, np.zeros(1), east), fields, synthetic=True)


def survey():
    sources = np.array([(SURVEY_DEPTH, 0, east) for east in np.linspace(3200, 7800, 12)])
    places = np.repeat([(SURVEY_DEPTH, 0, east) for east in np.arange(3100, 7901, 80)], 2, axis=0)
    aims, sensors = np.tile(np.eye(3)[1:], (len(places) // 2, 1)), ("geophone",) * len(places)
    source_of, receiver_of = np.indices((len(sources), len(places))).reshape(2, -1)
    traces = np.zeros((len(source_of), 0), np.float32)
    return fracscope.Shots(
        "Line", FRAME, sources, 0 * sources, places, aims, sensors, source_of, receiver_of,
        traces, synthetic=True,
    )  # fmt: skip


def run(**settings):
    truth, start, source = model("marine"), model("smooth2"), {"frequency": 3.5, "duration": 3.6}
    simulation = fracscope.ShotParameters(**source, cell=CELL, interval=0.01)
    shots = fracscope.simulate_shots(survey(), simulation, truth).shots
    noise = np.random.default_rng(0).normal(size=shots.traces.shape)
    noise *= 0.1 * shots.traces.std(axis=1, keepdims=True)
    shots = dataclasses.replace(shots, traces=(shots.traces + noise).astype(np.float32))
    settings = source | {"bands": 3, "iterations": 10, "regularisation": 0.05} | settings
    parameters = fracscope.InversionParameters(**settings)
    seconds, fit = timed(lambda: fracscope.invert_waveforms(shots, parameters, start))
    positions, figures = fit.volume.grid.positions(), {"seconds": seconds}
    for field in ("vp_m_s", "vs_m_s"):
        true, first = (own.sample(field, positions, FRAME) for own in (truth, start))
        below = np.isfinite(true)
        for name, where in (
            ("", below),
            ("_lit", below & (fit.volume.fields["illumination"] >= 0.25)),
        ):
            errors = [
                np.linalg.norm((own - true)[where]) for own in (fit.volume.fields[field], first)
            ]
            figures[f"{field[:2]}_error_ratio{name}"] = float(errors[0] / errors[1])
    return fit, figures | {"misfit_ratio": fit.misfit_ratio, "warnings": list(fit.warnings)}


def measure():
    if not DATA.is_dir():
        return {"skipped": "Set FRACSCOPE_TEST_DATA to the folder of public data."}
    figures = run()[1]
    return figures | {
        "answers_agree": max(figures["vp_error_ratio"], figures["vs_error_ratio"]) < 1
    }


if __name__ == "__main__":
    report(__doc__, measure)
