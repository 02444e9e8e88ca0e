"""Plans and results in words, and as JSON."""

import dataclasses
from typing import Any

import numpy as np

from fracscope.core.data._quantities import DIFFERENCE, ILLUMINATION, RESOLVED, quantity_of
from fracscope.core.waves._names import FIELD_OF
from fracscope.core.waves._results import JobPlan, ShotSimulation, WaveFit, WaveformInversion

Rows = list[tuple[str, str]]
_REST = "; the rest are dead, nodal, muted or too near their source"


def plan_rows(plan: JobPlan) -> Rows:
    cells = " × ".join(str(count) for count in plan.shape if count > 1)
    return [
        ("Grid", f"{cells} cells of {plan.cell_m:.3g} m, {plan.symmetry}"),
        (
            "Points per wavelength",
            f"{plan.points_per_wavelength:.1f} at {plan.top_frequency_hz:.4g} Hz",
        ),
        ("Time step", f"{1e3 * plan.time_step_s:.3g} ms, {plan.steps:,} times"),
        ("Memory", f"{_size(plan.memory_bytes)} a shot, {plan.concurrent_shots} at once"),
        ("Expected time", f"about {_duration(plan.expected_s)} on this machine"),
    ]


def plan_json(plan: JobPlan) -> dict[str, Any]:
    values = dataclasses.asdict(plan) | {"shape": list(plan.shape)}
    return {name: value for name, value in values.items() if name != "warnings"}


def result_rows(result: ShotSimulation | WaveFit) -> Rows:
    values = result_json(result)
    if isinstance(result, ShotSimulation):
        return [
            ("Traces", f"{values['traces']:,} from {values['shots']} shots, synthetic"),
            ("Samples", f"{values['samples']:,} at {1e3 * values['interval_s']:.3g} ms"),
        ]
    used, count = values["traces_used"], len(result.observed.traces)
    rows = [
        ("Misfit", f"{result.first_misfit:.3g} to {values['misfit']:.3g}"),
        ("Traces used", f"{used:,} of {count:,}" + _REST * (used < count)),
        ("P wavelength", f"{result.wavelength_m:.3g} m"),
        ("Lit", f"{100 * values['lit_share']:.0f} % of the nodes"),
    ]
    if isinstance(result, WaveformInversion):
        first, last = result.skipped_shares
        rows.append(
            ("Over half a period out", f"{100 * first:.0f} % to {100 * last:.0f} % of traces")
        )
        for name, (least, most) in values["lit_change"].items():
            quantity = quantity_of(name)
            rows.append(
                (f"{quantity.label} change", f"{least:+.3g} to {most:+.3g} {quantity.unit}".strip())
            )
    return rows


def result_json(result: ShotSimulation | WaveFit) -> dict[str, Any]:
    if isinstance(result, ShotSimulation):
        shots = result.shots
        return {
            "shots": len(np.unique(shots.source_of)),
            "traces": len(shots.traces),
            "samples": shots.traces.shape[1],
            "interval_s": shots.interval_s,
            "synthetic": True,
        }
    fields = result.volume.fields
    lit = fields[ILLUMINATION] >= RESOLVED
    values = {
        "misfit": float(result.misfits[-1]),
        "first_misfit": result.first_misfit,
        "misfit_ratio": result.misfit_ratio,
        "misfits": result.misfits.tolist(),
        "bands": (result.bands + 1).tolist(),
        "high_cuts_hz": list(result.high_cuts_hz),
        "traces_used": int(result.observed.traces.any(axis=1).sum()),
        "wavelength_m": result.wavelength_m,
        "lit_share": float(lit.mean()),
        "fields": list(fields),
        "synthetic": result.volume.synthetic,
    }
    if isinstance(result, WaveformInversion):
        changes = {FIELD_OF[n]: fields[FIELD_OF[n] + DIFFERENCE] * lit for n in result.unknowns}
        values["skipped_shares"] = list(result.skipped_shares)
        values["lit_change"] = {n: [float(v.min()), float(v.max())] for n, v in changes.items()}
    return values


def _size(count: float) -> str:
    return f"{count / 1e6:.3g} MB" if count < 995e6 else f"{count / 1e9:,.1f} GB"


def _duration(seconds: float) -> str:
    for unit, length in (("days", 86400), ("h", 3600), ("min", 60)):
        if seconds >= 2 * length:
            return f"{seconds / length:,.0f} {unit}"
    return f"{max(seconds, 1):.0f} s"
