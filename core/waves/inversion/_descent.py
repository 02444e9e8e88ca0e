"""One update of the model: an L-BFGS direction, a step length for each unknown, and eq. 6."""

import dataclasses
from dataclasses import dataclass

import numpy as np

from fracscope.core.data._arrays import Floats, Indices, Mask
from fracscope.core.waves._illumination import blurred
from fracscope.core.waves.inversion._objective import Objective
from fracscope.core.waves.inversion._parameters import InversionParameters
from fracscope.core.waves.inversion._tgpv import simplified

REMEMBERED = 5
# The largest change in a trial, and in an update.
_TRIAL, _LONGEST = 0.002, 0.08
_ATTEMPTS = 3
_TRIAL_SHOTS, _TRIAL_SHARE = 4, 0.25


@dataclass(frozen=True, eq=False)
class State:
    """All that the next update needs. What is on a grid is on the last band's."""

    change: Floats
    # Of the band in progress.
    wavelet: Floats
    wavelet_start_s: float
    kept: Mask
    weights: Floats
    illumination: Floats
    first_misfit: float
    gradient: Floats
    traces: Floats
    # The latest updates, and what each did to the gradient.
    moves: Floats
    turns: Floats
    stalled: bool
    # Of the whole job.
    misfits: Floats
    bands: Indices
    step_lengths: Floats
    first_skipped: float
    work_done: float

    @property
    def band(self) -> int:
        return int(self.bands[-1])

    @property
    def iteration(self) -> int:
        return int(np.count_nonzero(self.bands == self.band)) - 1


def trial_stride(shots: int) -> int:
    """Step lengths need only a rough curvature, so every so many shots are tried, by turns."""
    return max(shots // max(_TRIAL_SHOTS, round(_TRIAL_SHARE * shots)), 1)


def descend(state: State, objective: Objective, parameters: InversionParameters) -> State:
    """The state after one more update, or `stalled` if none lowers the misfit."""
    unknowns, old = objective.unknowns, state.misfits[-1]
    step = _step(state, _direction(state, objective, parameters.smoothing), objective)
    for _ in range(_ATTEMPTS if step.any() else 0):
        change = unknowns.confined(_regularised(state.change, step, objective, parameters))
        found, move = objective.evaluate(change), change - state.change
        if found.misfit < old:
            turn, sizes = found.gradient - state.gradient, np.abs(move).max(axis=(1, 2, 3))
            useful = int(np.vdot(move, turn) > 0)
            return dataclasses.replace(
                state,
                change=change,
                gradient=found.gradient,
                traces=found.traces,
                moves=np.concatenate([state.moves, move[None][:useful]])[-REMEMBERED:],
                turns=np.concatenate([state.turns, turn[None][:useful]])[-REMEMBERED:],
                misfits=np.append(state.misfits, found.misfit),
                bands=np.append(state.bands, state.band),
                step_lengths=np.vstack([state.step_lengths, sizes * unknowns.units]),
            )
        if (slope := np.vdot(state.gradient, move)) >= 0:  # the regularisation outweighs the data
            break
        step = step * np.clip(-slope / (2 * (found.misfit - old - slope)), 0.1, 0.5)
    return dataclasses.replace(state, stalled=True)


def _direction(state: State, objective: Objective, smoothing: float) -> Floats:
    unknowns, roots = objective.unknowns, np.sqrt(state.weights) * objective.unknowns.free
    width = smoothing * objective.band.stage.wavelength / unknowns.stage.wavelength

    def precondition(values: Floats) -> Floats:
        return roots * blurred(roots * values, unknowns.stage, width)

    pairs = [(s, y, np.vdot(s, y)) for s, y in zip(state.moves, state.turns, strict=True)]
    direction, shares = -state.gradient * unknowns.movable(state.change, -state.gradient), []
    for move, turn, product in reversed(pairs):
        shares.append(np.vdot(move, direction) / product)
        direction = direction - shares[-1] * turn
    direction = precondition(direction)
    if pairs:
        direction *= pairs[-1][2] / np.vdot(pairs[-1][1], precondition(pairs[-1][1]))
    for move, turn, product in pairs:
        direction += (shares.pop() - np.vdot(turn, direction) / product) * move
    return direction * unknowns.movable(state.change, direction)


def _step(state: State, direction: Floats, objective: Objective) -> Floats:
    """Each unknown's part of the direction gets its own length, from one Gauss–Newton solve."""
    trials = []
    for index, own in enumerate(direction):
        if own.any():
            trials.append(np.zeros_like(direction))
            trials[-1][index] = own * (_TRIAL / np.abs(own).max())
    if not trials:
        return direction
    stride = trial_stride(len(objective.targets))
    tried = objective.targets[len(state.misfits) % stride :: stride]
    hessian = objective.curvatures(state.change, state.traces, trials, tried)
    slopes = np.array([np.vdot(state.gradient, trial) for trial in trials])
    # A little damping keeps unknowns that trade off from running apart.
    damped = hessian + np.diag(0.02 * np.diag(hessian) + 1e-4 * np.diag(hessian).max())
    lengths = np.linalg.lstsq(damped, -slopes)[0]
    lengths /= max(np.abs(lengths).max() * _TRIAL / _LONGEST, 1)
    return np.tensordot(lengths, trials, 1)


def _regularised(
    change: Floats, step: Floats, objective: Objective, parameters: InversionParameters
) -> Floats:
    # Lengths count in thirds of the shortest wavelength, so that the weights suit any grid.
    cells = objective.unknowns.stage.points_per_wavelength / 3
    parts = []
    for own, moved, free in zip(change + step, step, objective.unknowns.free, strict=True):
        size = np.percentile(np.abs(moved[free]), 99) if free.any() else 0.0
        first = parameters.regularisation * size * cells
        parts.append(simplified(own, first, first * parameters.curvature * cells, parameters.norm))
    return np.array(parts)
