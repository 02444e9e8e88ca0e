"""The stimulation sample with its analyses run."""

from dataclasses import dataclass

import numpy as np

from fracscope.core._progress import Progress, no_progress, progress_between
from fracscope.core.data._arrivals import Arrivals
from fracscope.core.data._volume import Volume
from fracscope.core.data._waveforms import Waveforms
from fracscope.core.diffusivity.mapping._parameters import MapParameters
from fracscope.core.io._read import Dataset
from fracscope.core.project._project import Project, Step, run_step
from fracscope.sample_projects._checks import Check
from fracscope.sample_projects._split_records import split_records, splitting_checks, splitting_step
from fracscope.sample_projects._stimulation import (
    PRINCIPAL_M2_S,
    Stimulation,
    diffusivity_checks,
    stimulation,
)
from fracscope.sample_projects._tomography import PARAMETERS, crack_checks, tomography


@dataclass(frozen=True)
class Monitoring:
    """What was recorded beside the events."""

    velocities: Volume
    recordings: tuple[Waveforms, Arrivals]

    @classmethod
    def of(cls, site: Stimulation) -> "Monitoring":
        return cls(tomography(), split_records(site))

    @property
    def datasets(self) -> list[Dataset]:
        return [self.velocities, *self.recordings]


def analyse(site: Stimulation, extra: Monitoring, progress: Progress = no_progress) -> list[Step]:
    fit = site.parameters
    mapping = MapParameters(source=fit.source, start=fit.start, cell=40.0, medium="anisotropic")
    parts = [progress_between(progress, number / 4, (number + 1) / 4) for number in range(4)]
    return [
        run_step("diffusivity", (site.catalog,), fit, None, parts[0]),
        run_step("diffusivity-map", (site.catalog,), mapping, None, parts[1]),
        run_step("cracks", (extra.velocities,), PARAMETERS, None, parts[2]),
        splitting_step(site, extra.recordings, parts[3]),
    ]


def stimulation_project(progress: Progress = no_progress) -> Project:
    site = stimulation()
    extra = Monitoring.of(site)
    datasets = [site.catalog, site.wells, site.stations, site.injection, *extra.datasets]
    return Project(datasets, history=analyse(site, extra, progress))


def checks_of(project: Project) -> list[Check]:
    fit, mapped, cracks, splitting = project.history
    truth = float(PRINCIPAL_M2_S.mean())
    median = float(np.nanmedian(mapped.result.volume.fields["diffusivity_m2_s"]))
    return [
        *diffusivity_checks(fit.result),
        Check("map_median_m2_s", truth, median, 0.25 * truth),
        *crack_checks(cracks.result),
        *splitting_checks(splitting),
    ]
