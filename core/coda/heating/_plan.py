"""The steps, mesh, clock and window of a heating, and its cost, before anything is allocated."""

import math
from dataclasses import dataclass
from typing import Any

import numpy as np

from fracscope.core._errors import InputError
from fracscope.core._files import require_memory
from fracscope.core._json import plain_json
from fracscope.core.coda._parameters import CodaParameters
from fracscope.core.coda.heating._kernels import ORDER
from fracscope.core.coda.heating._lagrange import lobatto
from fracscope.core.coda.heating._parameters import HeatingParameters
from fracscope.core.coda.heating._rock import Rock, decay_time, last_temperature, rock_at
from fracscope.core.data._arrays import Floats

MOST_RECORDS, MOST_TRACE_BYTES, MOST_CORE_HOURS, MOST_ASPECT = 2000, 2e9, 12, 20
# Solvers that are in memory at once.
BATCH = 8
# In periods of the source: the time before its peak, where it has fallen to 1e-8; and the window.
_LEAD, _LEAST_WINDOW = 1.5, 8
_SAMPLES_A_PERIOD = 10
# Leapfrog raises dv/v by (ω Δt)²/8 of itself, which is then 0.1 % at the coda's frequencies.
_LEAST_STEPS_A_SAMPLE = 10
# P waves may cross this share of the least gap between nodes in a step; about 0.6 is stable.
COURANT = 0.5
# Radians by which P and S waves may part between records before the coda is no longer alike.
_MOST_PARTING = 4.0
# In decay times. In less, heat gets less far than the first row of elements.
_LEAST_HOLD = 0.2
_SECONDS_AN_ELEMENT_STEP, _BYTES_AN_ELEMENT = 7e-8, 3000


@dataclass(frozen=True, eq=False)
class Plan:
    """One mesh and one clock serve all records, so that neither can pass for a change."""

    # The edges' temperature at each record.
    edges_c: Floats
    elements: tuple[int, int]
    interval_s: float
    steps_a_sample: int
    zero_s: float
    samples: int
    channels: int
    coda: CodaParameters

    @property
    def step_s(self) -> float:
        return self.interval_s / self.steps_a_sample

    @property
    def seconds_a_sample(self) -> float:
        """A rough figure, for one record on one core."""
        return math.prod(self.elements) * self.steps_a_sample * _SECONDS_AN_ELEMENT_STEP

    @property
    def core_seconds(self) -> float:
        return self.seconds_a_sample * self.samples * len(self.edges_c)

    @property
    def trace_bytes(self) -> int:
        return 4 * len(self.edges_c) * self.channels * self.samples

    def to_json(self) -> dict[str, Any]:
        names = ("elements", "channels", "samples", "interval_s", "trace_bytes", "core_seconds")
        figures = {name: getattr(self, name) for name in names}
        return plain_json({"records": len(self.edges_c), "time_step_s": self.step_s} | figures)


def plan_heating(parameters: HeatingParameters) -> Plan:
    """Refuses what cannot be simulated, or would take too much."""
    edges_c = _temperatures(parameters)
    rock, frequency = rock_at(parameters, edges_c), parameters.frequency
    size = np.array([parameters.height, parameters.width])
    _check_sample(parameters, rock)
    side = ORDER * rock.vs.min() / (2.5 * frequency) / parameters.nodes_per_wavelength
    down, across = (max(math.ceil(length / side), 2) for length in size)
    gap = min(size / (down, across)) * np.diff(lobatto(ORDER)[0])[0] / 2
    interval = 1 / (_SAMPLES_A_PERIOD * frequency)
    lead = round(_LEAD * _SAMPLES_A_PERIOD)
    plan = Plan(
        edges_c,
        (down, across),
        interval,
        max(math.ceil(interval * rock.vp.max() / (COURANT * gap)), _LEAST_STEPS_A_SAMPLE),
        lead * interval,
        lead + round(parameters.duration / interval) + 1,
        parameters.receivers * (1 + (parameters.component == "both")),
        _measurement(parameters, rock, edges_c),
    )
    _check_cost(plan)
    return plan


def _temperatures(parameters: HeatingParameters) -> Floats:
    start, end = parameters.start_temperature, last_temperature(parameters)
    steps = max(math.ceil((end - start) / parameters.step - 1e-6), 1)
    legs = 2 * parameters.cycles - (not parameters.cool_back)
    if (records := legs * steps + 1) > MOST_RECORDS:
        raise InputError(
            f"That is {records:,} records, and {MOST_RECORDS:,} is the most; take larger steps or "
            "fewer cycles."
        )
    rising = np.append(start + parameters.step * np.arange(steps), end)
    return np.resize(np.append(rising, rising[-2:0:-1]), records)


def _check_sample(parameters: HeatingParameters, rock: Rock) -> None:
    short, long = sorted((parameters.height, parameters.width))
    if long > MOST_ASPECT * short:
        raise InputError(
            f"The sample is {long / short:.0f} times as long as it is wide, and {MOST_ASPECT} is "
            "the most; check its height and width, which are in metres."
        )
    if parameters.hold < _LEAST_HOLD * (decay_s := decay_time(parameters)):
        raise InputError(
            f"In {parameters.hold:g} s heat hardly enters this sample; hold each step for about "
            f"{6 * decay_s:.3g} s."
        )
    if parameters.frequency < (least := rock.vs.max() / (2 * long)):
        raise InputError(
            f"At {parameters.frequency:g} Hz the sample is too small to ring; raise the frequency "
            f"above {least:.0f} Hz."
        )
    if rock.vp.max() > 7.2 * rock.vs.min():
        raise InputError("Vp over Vs is beyond any rock's; keep it below 7.")
    across = parameters.component != "axial" and parameters.source_position == 0.5
    if across and parameters.receivers % 2:
        raise InputError(
            "A receiver right beneath a central source records no lateral motion; take an even "
            "number of receivers, or move the source."
        )


def _measurement(parameters: HeatingParameters, rock: Rock, edges_c: Floats) -> CodaParameters:
    """A coda that only stretches is compared with the first; any other, with the one before."""
    alike = parameters.velocities == "constant" and parameters.base == "free"
    rise = np.ptp(edges_c) if alike else np.abs(np.diff(edges_c)).max()
    changes = np.diff(np.log([rock.vp, rock.vs]))
    limit = min(2 * (np.abs(changes).max() + 1.5 * parameters.expansion * rise) + 1e-3, 0.5)
    period = 1 / parameters.frequency
    start = parameters.height / rock.vs.min() + _LEAD * period  # after the direct S wave
    earliest, latest = start + _LEAST_WINDOW * period, parameters.duration / (1 + limit) - period
    parting = 2 * np.pi * np.abs(changes[0] - changes[1]).max()
    end = parameters.window_end or max(_MOST_PARTING * period / (parting + 1e-30), earliest)
    if min(end, latest) < earliest:
        needed = 1e3 * (earliest + period) * (1 + limit)
        short = "record" if latest < earliest else "window"
        raise InputError(
            f"The {short} ends before there is a coda to measure; end it at {1.01 * needed:.3g} "
            "ms or later."
        )
    return CodaParameters(
        window_start=float(start),
        window_end=float(min(end, latest)),
        reference="first" if alike else "previous",
        limit=float(limit),
    )


def _check_cost(plan: Plan) -> None:
    way_out = "lower the frequency, shorten the records, or take fewer steps"
    if (hours := plan.core_seconds / 3600) > MOST_CORE_HOURS:
        raise InputError(
            f"The waves would take about {hours:,.0f} hours of one core, and {MOST_CORE_HOURS} is "
            f"the most; {way_out}."
        )
    if plan.trace_bytes > MOST_TRACE_BYTES:
        raise InputError(
            f"The records would fill {plan.trace_bytes / 1e9:.1f} GB, and "
            f"{MOST_TRACE_BYTES / 1e9:g} GB is the most; {way_out} or receivers."
        )
    # Setting a solver up takes as much as four that are running; measuring copies the traces.
    solvers = (BATCH + 4) * _BYTES_AN_ELEMENT * math.prod(plan.elements)
    require_memory(solvers + 4 * plan.trace_bytes + 3e5 * len(plan.edges_c), "The heating", way_out)
