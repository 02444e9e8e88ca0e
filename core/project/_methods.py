"""The analyses that a history can hold. Their names are part of the project format."""

from collections.abc import Callable
from dataclasses import dataclass
from pkgutil import resolve_name
from typing import Any, get_type_hints

from fracscope.core._errors import InputError
from fracscope.core._progress import Progress
from fracscope.core.data._region import Region


@dataclass(frozen=True)
class Method:
    """Code is named, as `module:name` below `fracscope.core`, so that it loads when it is used."""

    title: str
    function: str
    parameter_class: str | None
    result_class: str
    # What the function takes after its inputs and parameters.
    takes: tuple[str, ...] = ("region", "progress")
    # The keywords of the inputs after the needed ones. Any may be left out.
    optional_inputs: tuple[str, ...] = ()
    # Whether a solver stops near its answer, at a point that depends on the machine's rounding.
    iterative: bool = False
    # How many inputs come before the optional ones.
    needed_inputs: int = 1

    def run(
        self,
        inputs: tuple[Any, ...],
        parameters: Any,
        region: Region | None,
        progress: Progress,
        **means: Any,
    ) -> Any:
        """`means` are keywords that leave the result as it is, such as where the job runs."""
        progress(0.0, "Preparing")
        function: Callable[..., Any] = load(self.function)
        offered: dict[str, Any] = {"region": region, "progress": progress}
        settings = [] if parameters is None else [parameters]
        named = {name: offered[name] for name in self.takes}
        if self.optional_inputs:
            named |= self._by_keyword(inputs[self.needed_inputs :], get_type_hints(function))
            inputs = inputs[: self.needed_inputs]
        return function(*inputs, *settings, **named, **means)

    def _by_keyword(self, inputs: tuple[Any, ...], kinds: dict[str, Any]) -> dict[str, Any]:
        """Each input takes the next keyword of its kind."""
        names, named = iter(self.optional_inputs), {}
        for item in inputs:
            if (name := next((n for n in names if isinstance(item, kinds[n])), None)) is None:
                raise InputError(f"{self.title} has no use for one of its inputs; leave it out.")
            named[name] = item
        return named


def load(name: str) -> Any:
    return resolve_name(f"fracscope.core.{name}")


_VOLUME = "data._volume:Volume"
METHODS = {
    "diffusivity": Method(
        "Diffusivity",
        "diffusivity._analysis:fit_diffusivity",
        "diffusivity._parameters:DiffusivityParameters",
        "diffusivity._result:DiffusivityResult",
    ),
    "diffusivity-map": Method(
        "Diffusivity map",
        "diffusivity.mapping._analysis:map_diffusivity",
        "diffusivity.mapping._parameters:MapParameters",
        "diffusivity.mapping._result:DiffusivityMap",
    ),
    "planes": Method(
        "Find planes",
        "fractures.clouds._search:find_planes",
        "fractures.clouds._parameters:PlaneParameters",
        "fractures.clouds._result:PlaneSearch",
    ),
    "sheets": Method(
        "Find sheets",
        "fractures.images._planarity:find_sheets",
        "fractures.images._parameters:SheetParameters",
        "fractures.images._result:SheetSearch",
    ),
    "cracks": Method(
        "Crack inversion",
        "cracks._analysis:invert_cracks",
        "cracks._parameters:CrackParameters",
        "cracks._result:CrackResult",
        optional_inputs=("baseline",),
        iterative=True,
    ),
    "crack-sensitivity": Method(
        "Crack sensitivity",
        "cracks._sensitivity:study_sensitivity",
        "cracks._parameters:CrackParameters",
        "cracks._sensitivity:SensitivityStudy",
        optional_inputs=("baseline",),
        iterative=True,
    ),
    "splitting": Method(
        "Shear-wave splitting",
        "splitting.catalogs._analysis:survey_splitting",
        "splitting.catalogs._parameters:SurveyParameters",
        "splitting.catalogs._result:SplittingSurvey",
    ),
    "attributes": Method(
        "Seismic attributes",
        "reflection.stacks._analysis:compute_attributes",
        "reflection.stacks._parameters:AttributeParameters",
        "reflection.stacks._result:AttributeResult",
        optional_inputs=("velocities",),
    ),
    "well-tie": Method(
        "Well tie",
        "reflection.logs._tie:tie_well",
        "reflection.logs._parameters:TieParameters",
        "reflection.logs._tie:WellTie",
        ("progress",),
    ),
    "simulated-logs": Method(
        "Simulated logs",
        "reflection.logs._simulation:simulate_logs",
        "reflection.logs._parameters:SimulationParameters",
        "reflection.logs._simulation:SimulatedLogs",
        ("progress",),
    ),
    "avaz": Method(
        "AVAZ",
        "reflection.avaz._analysis:analyse_avaz",
        "reflection.avaz._parameters:AvazParameters",
        "reflection.avaz._result:AvazResult",
    ),
    "simulate": Method(
        "Simulated shots",
        "waves._simulation:simulate_shots",
        "waves._parameters:ShotParameters",
        "waves._results:ShotSimulation",
        ("progress",),
        optional_inputs=("model",),
        iterative=True,
    ),
    "fwi": Method(
        "Waveform inversion",
        "waves.inversion._analysis:invert_waveforms",
        "waves.inversion._parameters:InversionParameters",
        "waves._results:WaveformInversion",
        optional_inputs=("model",),
        iterative=True,
    ),
    "migrate": Method(
        "Migration",
        "waves.migration._analysis:migrate_shots",
        "waves.migration._parameters:MigrationParameters",
        "waves._results:Migration",
        optional_inputs=("model", "baseline"),
        iterative=True,
    ),
    "coda": Method(
        "Coda dv/v",
        "coda._analysis:measure_coda",
        "coda._parameters:CodaParameters",
        "coda._result:CodaResult",
        iterative=True,
    ),
    "heating": Method(
        "Simulated heating",
        "coda.heating._analysis:simulate_heating",
        "coda.heating._parameters:HeatingParameters",
        "coda.heating._result:HeatingSimulation",
        ("progress",),
        iterative=True,
    ),
    "scattering": Method(
        "Coda scattering",
        "coda.scattering._analysis:fit_scattering",
        "coda.scattering._parameters:ScatteringParameters",
        "coda.scattering._result:ScatteringResult",
        iterative=True,
    ),
    "repeaters": Method(
        "Repeaters",
        "coda.repeaters._analysis:find_repeaters",
        "coda.repeaters._parameters:RepeaterParameters",
        "coda.repeaters._result:RepeaterSearch",
        optional_inputs=("stations", "picks"),
        iterative=True,
        needed_inputs=2,
    ),
    "velocity-ratio": Method("Vp/Vs", "volumes._derived:velocity_ratio", None, _VOLUME, ()),
    "change": Method(
        "Change from baseline",
        "volumes._derived:change_from_baseline",
        "volumes._derived:ChangeParameters",
        _VOLUME,
        (),
    ),
    "difference": Method(
        "Difference",
        "volumes._derived:difference",
        "volumes._derived:DifferenceParameters",
        _VOLUME,
        ("progress",),
    ),
}
