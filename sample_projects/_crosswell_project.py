"""The crosswell sample: an inversion in a low band, and then the fracture's image in a high one."""

import dataclasses
from typing import Any

import numpy as np
from scipy import ndimage
from scipy.spatial import Delaunay

from fracscope.core._progress import Progress, no_progress, progress_between
from fracscope.core.data._angles import angle_between_axes
from fracscope.core.data._fracture import pole_of
from fracscope.core.data._shots import Shots
from fracscope.core.data._volume import Volume
from fracscope.core.fractures.images._parameters import SheetParameters
from fracscope.core.fractures.images._planarity import find_sheets
from fracscope.core.project._project import Project, run_step
from fracscope.core.waves._execution import HERE, Execution
from fracscope.core.waves._parameters import ShotParameters, Wavelet
from fracscope.core.waves._results import Migration
from fracscope.core.waves._simulation import simulate_shots
from fracscope.core.waves._wavelets import filtered, ricker
from fracscope.core.waves.inversion._parameters import InversionParameters
from fracscope.core.waves.migration._parameters import MigrationParameters
from fracscope.sample_projects import _crosswell_site as site
from fracscope.sample_projects._checks import Check

# Of the Ricker wavelets from which the two sources are made.
LOW_HZ, HIGH_HZ = 700.0, 1850.0
# Each set of records' seed, and its noise as a share of the median trace of each kind of sensor.
_NOISE = {"low band": (1, 0.05), "before": (2, 0.01), "after": (3, 0.01)}
_ROCK: dict[str, Any] = {
    "density": site.DENSITY_KG_M3,
    "epsilon": site.EPSILON,
    "delta": site.DELTA,
    "gamma": site.GAMMA,
}


def _signature(frequency: float) -> Wavelet:
    """A Ricker wavelet without the faint top that would cost the most to simulate."""
    return filtered(ricker(frequency, 2 / frequency), None, 1.3 * frequency)


def crosswell_project(
    progress: Progress = no_progress, execution: Execution = HERE, scale: float = 1.0
) -> Project:
    """`scale` multiplies every frequency, and its fourth power the time."""
    low, high = scale * LOW_HZ, scale * HIGH_HZ
    first = records("low band", low, progress_between(progress, 0, 0.05))
    step = progress_between(progress, 0.05, 0.3)
    inversion = run_step("fwi", (first,), inversion_settings(low), None, step, execution=execution)
    before = records("before", high, progress_between(progress, 0.3, 0.5))
    after = records("after", high, progress_between(progress, 0.5, 0.7))
    inputs, step = (after, inversion.result.volume, before), progress_between(progress, 0.7, 0.99)
    migration = run_step(
        "migrate", inputs, migration_settings(high), None, step, execution=execution
    )
    progress(0.99, "Looking for the fracture")
    image = migration.result.volume
    found = find_sheets(
        image, SheetParameters(field="lsrtm_image", polarity="trough", most_sheets=1)
    )
    return Project(
        [site.wells(), first, before, after, inversion.result.volume, image],
        history=[inversion, migration],
        fractures=[own.but(name="Fracture", proposed=False) for own in found.fractures],
    )


def inversion_settings(frequency: float) -> InversionParameters:
    """It starts from uniform rock whose anisotropy is known."""
    return InversionParameters(
        **_ROCK, **_recording(frequency), vp=site.VP_M_S, vs=site.VS_M_S, margin=site.MARGIN_M,
        bands=1, iterations=6, absorbing=12,
    )  # fmt: skip


def migration_settings(frequency: float) -> MigrationParameters:
    return MigrationParameters(**_recording(frequency), iterations=5, absorbing=8)


def _recording(frequency: float) -> dict[str, Any]:
    return {"signature": _signature(frequency), "duration": round(0.005 + 3.5 / frequency, 4)}


def records(name: str, frequency: float, progress: Progress = no_progress) -> Shots:
    """Elastic, on a grid of their own, and with gains that drift by 2 %."""
    (seed, noise), fractured = _NOISE[name], name == "after"
    cell = site.VS_M_S / frequency / 6.3
    # What thin absorbing cells return is the same before and after, and cancels.
    absorbing = 22 if name == "low band" else 12
    settings = ShotParameters(**_ROCK, **_recording(frequency), cell=cell, absorbing=absorbing)
    simulated = simulate_shots(
        site.survey(), settings, site.true_model(fractured),
        lambda done, _: progress(done, f"Simulating the records: {name}"),
    ).shots  # fmt: skip
    rng, traces = np.random.default_rng(seed), simulated.traces.astype(float)
    width = 0.1 / frequency / simulated.interval_s
    hiss = ndimage.gaussian_filter1d(rng.normal(size=traces.shape), width)
    for sensor in np.unique(simulated.sensors):
        rows = simulated.trace_sensors == sensor
        traces[rows] += hiss[rows] * (noise * np.median(traces[rows].std(axis=1)) / hiss.std())
    traces *= rng.normal(1, 0.02, (len(traces), 1))
    return dataclasses.replace(simulated, name=name, traces=traces.astype(np.float32))


def velocity_error(model: Volume) -> float:
    """Vp's RMS error inside the hull of the sensors, as a share of the starting model's."""
    shots, positions = site.survey(), model.grid.positions()
    inside = Delaunay(np.vstack([shots.sources, shots.receivers])).find_simplex(positions) >= 0
    truth = site.VP_M_S * site.velocity_share(positions[inside])
    found = model.fields["vp_m_s"][inside]
    return float(np.linalg.norm(found - truth) / np.linalg.norm(site.VP_M_S - truth))


def contrast(migration: Migration, name: str) -> float:
    """The image's mean on the true fracture, over its RMS half a wavelength and more from it."""
    offsets, image = migration.volume.grid.positions() - site.NOTCH, migration.volume.fields[name]
    across = offsets @ pole_of(site.STRIKE_DEG, site.DIP_DEG)
    beyond = np.sqrt(np.maximum(np.sum(offsets**2, axis=-1) - across**2, 0)) - site.RADIUS_M
    on = (np.abs(across) < migration.wavelength_m / 8) & (beyond < 0)
    off = np.hypot(across, np.maximum(beyond, 0)) > migration.wavelength_m / 2
    return float(-image[on].mean() / np.sqrt(np.mean(image[off] ** 2)))


def checks_of(project: Project) -> list[Check]:
    """A ratio's truth is what a perfect result would give, and its tolerance the most allowed."""
    results = {step.method: step.result for step in project.history}
    inversion, migration = results["fwi"], results["migrate"]
    angle, distance = 90.0, site.HOLE_DISTANCE_M
    for fracture in project.fractures[:1]:
        angle = float(angle_between_axes(fracture.normal, pole_of(site.STRIKE_DEG, site.DIP_DEG)))
        distance = abs(float((fracture.centre - site.NOTCH) @ fracture.normal))
    gain = contrast(migration, "rtm_image") / contrast(migration, "lsrtm_image")
    return [
        Check("fwi_misfit_ratio", 0.0, inversion.misfit_ratio, 0.5),
        Check("fwi_vp_error_ratio", 0.0, velocity_error(inversion.volume), 0.7),
        Check("fracture_angle_deg", 0.0, angle, 10.0),
        Check("fracture_distance_m", 0.0, distance, migration.wavelength_m / 4),
        Check("rtm_over_lsrtm_contrast", 0.0, gain, 1.0),
    ]
