"""The stimulation sample with its analyses run."""

import numpy as np

from fracscope.core._progress import Progress, no_progress, progress_between
from fracscope.core.diffusivity.mapping._parameters import MapParameters
from fracscope.core.project._project import Project, Step, run_step
from fracscope.sample_projects._checks import Check
from fracscope.sample_projects._stimulation import (
    PRINCIPAL_M2_S,
    Stimulation,
    diffusivity_checks,
    stimulation,
)


def analyse(site: Stimulation, progress: Progress = no_progress) -> list[Step]:
    fit = site.parameters
    mapping = MapParameters(source=fit.source, start=fit.start, cell=40.0, medium="anisotropic")
    return [
        run_step("diffusivity", (site.catalog,), fit, None, progress_between(progress, 0, 0.4)),
        run_step(
            "diffusivity-map", (site.catalog,), mapping, None, progress_between(progress, 0.4, 1)
        ),
    ]


def stimulation_project(progress: Progress = no_progress) -> Project:
    site = stimulation()
    history = analyse(site, progress)
    return Project([site.catalog, site.wells, site.stations, site.injection], history=history)


def checks_of(project: Project) -> list[Check]:
    fit, mapped = (step.result for step in project.history)
    truth = float(PRINCIPAL_M2_S.mean())
    median = float(np.nanmedian(mapped.volume.fields["diffusivity_m2_s"]))
    return [*diffusivity_checks(fit), Check("map_median_m2_s", truth, median, 0.25 * truth)]
