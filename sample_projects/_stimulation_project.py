"""The stimulation sample with its analyses run."""

import numpy as np

from fracscope.core._progress import Progress, no_progress, progress_between
from fracscope.core.data._volume import Volume
from fracscope.core.diffusivity.mapping._parameters import MapParameters
from fracscope.core.io._read import Dataset
from fracscope.core.project._project import Project, Step, run_step
from fracscope.sample_projects._checks import Check
from fracscope.sample_projects._stimulation import (
    PRINCIPAL_M2_S,
    Stimulation,
    diffusivity_checks,
    stimulation,
)
from fracscope.sample_projects._tomography import PARAMETERS, crack_checks, tomography


def analyse(site: Stimulation, velocities: Volume, progress: Progress = no_progress) -> list[Step]:
    fit = site.parameters
    mapping = MapParameters(source=fit.source, start=fit.start, cell=40.0, medium="anisotropic")
    return [
        run_step("diffusivity", (site.catalog,), fit, None, progress_between(progress, 0, 0.4)),
        run_step(
            "diffusivity-map", (site.catalog,), mapping, None, progress_between(progress, 0.4, 0.7)
        ),
        run_step("cracks", (velocities,), PARAMETERS, None, progress_between(progress, 0.7, 1)),
    ]


def stimulation_project(progress: Progress = no_progress) -> Project:
    site, velocities = stimulation(), tomography()
    datasets: list[Dataset] = [site.catalog, site.wells, site.stations, site.injection, velocities]
    return Project(datasets, history=analyse(site, velocities, progress))


def checks_of(project: Project) -> list[Check]:
    fit, mapped, cracks = (step.result for step in project.history)
    truth = float(PRINCIPAL_M2_S.mean())
    median = float(np.nanmedian(mapped.volume.fields["diffusivity_m2_s"]))
    map_check = Check("map_median_m2_s", truth, median, 0.25 * truth)
    return [*diffusivity_checks(fit), map_check, *crack_checks(cracks)]
