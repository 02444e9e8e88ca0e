"""The whole chain: heat, deformation, waves, and the dv/v that their codas give."""

import dataclasses
from collections.abc import Iterator
from typing import Any

import numpy as np
from numpy.typing import NDArray

from fracscope.core._errors import InputError
from fracscope.core._progress import Progress, no_progress, progress_between
from fracscope.core.coda._analysis import measure_coda
from fracscope.core.coda._result import DOUBT, CodaResult
from fracscope.core.coda.heating._parameters import HeatingParameters
from fracscope.core.coda.heating._plan import Plan, plan_heating
from fracscope.core.coda.heating._recording import film, receivers_of, record, source_of
from fracscope.core.coda.heating._result import HeatingSimulation, ImageStack
from fracscope.core.coda.heating._rock import decay_time, rock_at
from fracscope.core.coda.heating._specimen import Specimen, heat
from fracscope.core.data._arrays import Floats
from fracscope.core.data._frame import Frame
from fracscope.core.data._series import TraceSeries

NAMES = {
    "constant": "Heating at constant velocities",
    "westerly": "Heating by the Westerly laws",
    "moduli": "Heating with given moduli",
}
# Along the sample's longer side.
_PIXELS, _MOST_WAVE_PIXELS = 80, 320
_TRANSIENT_FRAMES = 20
# As a share of the step.
_MOST_LAG = 0.05


def simulate_heating(
    parameters: HeatingParameters, progress: Progress = no_progress
) -> HeatingSimulation:
    """Heat a sample in steps, record a pulse through it after each, and measure dv/v."""
    plan = plan_heating(parameters)
    specimen = heat(parameters, plan, progress_between(progress, 0, 0.08))
    pixels = int(np.clip(8 * max(plan.elements), _PIXELS, _MOST_WAVE_PIXELS))
    raster = _raster(parameters, pixels)
    moments, movie = film(
        specimen.body(0), parameters, plan, raster, progress_between(progress, 0.08, 0.1)
    )
    traces = record(specimen.body, parameters, plan, progress_between(progress, 0.1, 0.85))
    series = _series(traces, specimen, plan)
    coda = measure_coda(series, plan.coda, None, progress_between(progress, 0.85, 1))
    conduction, rock = specimen.conduction, rock_at(parameters, specimen.centre_c)
    holds = parameters.hold * np.arange(len(conduction.centre))
    wavefield = _stack(parameters, "Axial velocity", "m/s", movie, moments, "Time", "s")
    return HeatingSimulation(
        parameters,
        coda,
        np.append(0, np.add.outer(holds, conduction.times_s)),
        np.append(plan.edges_c[0], conduction.centre),
        np.append(plan.edges_c[0], np.repeat(plan.edges_c[1:], len(conduction.times_s))),
        rock.vp,
        rock.vs,
        rock.density,
        *_transient(specimen),
        *_fields(specimen, conduction.held, specimen.displacements, plan.edges_c, "Edges", "°C"),
        dataclasses.replace(wavefield, signed=True),
        plan.elements,
        plan.step_s,
        (*_warnings(specimen, coda), *coda.warnings),
    )


def _series(traces: NDArray[np.float32], specimen: Specimen, plan: Plan) -> TraceSeries:
    given = specimen.parameters
    if not np.isfinite(traces).all():
        raise InputError("The waves blew up on so deformed a sample; load or heat it less.")
    source, receivers = source_of(given), receivers_of(given)
    rays = [[(end[0], 0, end[1]) for end in (source, receiver)] for receiver in receivers]
    sensors = [f"R{1 + index * given.receivers // len(receivers)}" for index in range(len(rays))]
    parts = [("axial", "lateral")[part] for *_, part in receivers]
    conditions = {
        "temperature_c": specimen.centre_c,
        "strain": np.array([*map(specimen.deformation.mean_strain, specimen.displacements)]),
        "elapsed_s": given.hold * np.arange(len(traces), dtype=float),
    }
    return TraceSeries(
        NAMES[given.velocities],
        traces,
        plan.interval_s,
        plan.zero_s,
        conditions,
        record_names=tuple(f"{edge:.6g} °C" for edge in plan.edges_c),
        channel_names=tuple(f"{name} {part}" for name, part in zip(sensors, parts, strict=True)),
        sensors=tuple(sensors),
        frame=Frame(),
        rays=np.array(rays) * (given.height, 0, given.width),
        synthetic=True,
    )


def _warnings(specimen: Specimen, coda: CodaResult) -> Iterator[str]:
    given, edges_c = specimen.parameters, specimen.plan.edges_c
    if given.moduli and given.velocities != "moduli":
        yield "The table of moduli was not used; set the velocities to moduli."
    lag = float(np.abs(edges_c - specimen.centre_c).max())
    if lag > _MOST_LAG * np.abs(np.diff(edges_c)).max():
        yield (
            f"The centre is up to {lag:.3g} K from the edges when it is recorded, which skews "
            f"slopes against its temperature; hold each step for {6 * decay_time(given):.3g} s "
            "or more."
        )
    if coda.parameters.reference == "previous" and np.any(coda.channels.flags & DOUBT):
        yield "The coda changes too much in a step to be followed surely; take smaller steps."


def _transient(specimen: Specimen) -> tuple[ImageStack, ImageStack]:
    times = specimen.conduction.times_s
    wanted = np.linspace(
        0, min(times[-1], 8 * decay_time(specimen.parameters)), _TRANSIENT_FRAMES + 1
    )[1:]
    chosen = np.unique(np.abs(times - wanted[:, None]).argmin(axis=1))
    heats = specimen.conduction.first[chosen]
    moved = np.array([*map(specimen.deformation.displacement, heats)])
    return _fields(specimen, heats, moved, times[chosen], "Time", "s")


def _fields(
    specimen: Specimen, heats: Floats, displacements: Floats, *frames: Any
) -> tuple[ImageStack, ImageStack]:
    sample, given = specimen.sample, specimen.parameters
    raster = _raster(given, _PIXELS)
    strains = sample.volumetric_strain(displacements, raster)
    return (
        _stack(given, "Temperature", "°C", sample.on(heats, raster), *frames),
        _stack(given, "Volumetric strain", "", strains, *frames),
    )


def _raster(parameters: HeatingParameters, pixels: int) -> tuple[Floats, Floats]:
    size = parameters.height, parameters.width
    down, across = (round(pixels * side / max(size)) for side in size)
    return _centres(down), _centres(across)


def _centres(pixels: int) -> Floats:
    return (np.arange(pixels) + 0.5) / pixels


def _stack(
    parameters: HeatingParameters, label: str, unit: str, values: Floats, *frames: Any
) -> ImageStack:
    down, across = map(_centres, values.shape[1:])
    axes = parameters.height * down, parameters.width * across
    return ImageStack(label, unit, values.astype(np.float32), *axes, *frames)
