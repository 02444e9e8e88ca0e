"""The settings that a run file may hold. It loads nothing heavy, so that --help is quick."""

import textwrap
from typing import Any

from fracscope.core._parameters import parameters_of
from fracscope.core.waves._parameters import ShotParameters
from fracscope.core.waves.inversion._parameters import InversionParameters
from fracscope.core.waves.migration._parameters import MigrationParameters
from fracscope.plugin._flags import described

DECLARATIONS: dict[str, Any] = {
    "simulate": ShotParameters,
    "fwi": InversionParameters,
    "migrate": MigrationParameters,
}


def settings_help(command: str) -> str:
    lines = [f"settings of RUN.toml, at its top or in [{command}]:"]
    for declared in parameters_of(DECLARATIONS[command]):
        choices = f" One of {', '.join(declared.choices)}." if declared.choices else ""
        text = f"{declared.label}. {described(declared)}{choices}"
        lines += textwrap.wrap(
            text, 79, initial_indent=f"  {declared.name:<21}", subsequent_indent=" " * 23
        )
    # TOML spells them in lower case.
    return "\n".join(lines).replace(" True.", " true.").replace(" False.", " false.")
