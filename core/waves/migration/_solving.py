"""Eq. 7, by turns: a least-squares step in the image m, and a total-variation step in u."""

import dataclasses
from collections.abc import Callable
from dataclasses import dataclass

import numpy as np

from fracscope.core.data._arrays import Floats
from fracscope.core.waves.migration._parameters import MigrationParameters

REMEMBERED = 8


@dataclass(frozen=True, eq=False)
class State:
    """All that the next iteration needs."""

    wavelet: Floats
    wavelet_start_s: float
    # For each trace: what turns the records, and what turns the Born traces, into weighted data.
    data_weights: Floats
    born_weights: Floats
    preconditioner: Floats
    illumination: Floats
    # Lᵀd, and the same with the illumination taken out.
    migrated: Floats
    rtm: Floats
    # The latest directions and then the image: each itself, after L, and after LᵀL.
    images: Floats
    traces: Floats
    normals: Floats
    simple: Floats
    pull: float
    misfits: Floats
    work_done: float


def improve(
    state: State,
    data: Floats,
    apply: Callable[[Floats], tuple[Floats, Floats]],
    parameters: MigrationParameters,
    cells_a_wavelength: float,
) -> State:
    """One iteration. `apply` gives L and LᵀL of an image.

    As u moves, the problem in m changes, which would spoil conjugate gradients. So the step is
    the exact minimum over the latest directions, which is the same when u stands still.
    """
    weights, image = state.preconditioner, state.images[-1]
    # The Tikhonov term is weighted as the data are, so that it acts alike on every lit node.
    tied = np.divide(1, weights, out=np.zeros_like(weights), where=weights > 0)
    gradient = state.normals[-1] - state.migrated + state.pull * tied * (image - state.simple)
    direction = -weights * gradient
    direction /= np.abs(direction).max() or 1.0
    moved, normal = apply(direction)
    pull, rtm = state.pull, state.rtm
    if len(state.misfits) == 1 and moved.any():
        curvature = np.vdot(moved, moved)
        rtm = direction * np.vdot(moved, data) / curvature
        if parameters.regularisation:
            pull = parameters.coupling * curvature / np.vdot(direction, tied * direction)
    images, traces, normals = (
        np.concatenate([old[-REMEMBERED:-1], [new], old[-1:]])
        for old, new in ((state.images, direction), (state.traces, moved), (state.normals, normal))
    )
    flat, heard = images.reshape(len(images), -1), traces.reshape(len(images), -1)
    hessian = heard @ heard.T + pull * (flat * tied.ravel()) @ flat.T
    wanted = heard @ data.ravel() + pull * flat @ (tied * state.simple).ravel()
    scales = 1 / np.sqrt(np.maximum(np.diag(hessian), np.finfo(float).tiny))
    shares = scales * np.linalg.lstsq(hessian * scales * scales[:, None], wanted * scales, 1e-9)[0]
    for own in (images, traces, normals):
        own[-1] = np.tensordot(shares, own, 1)
    # Lengths count in quarters of a wavelength, so that the weight suits any grid.
    weight = parameters.regularisation * np.abs(images[-1]).max() * cells_a_wavelength / 4
    misfit = np.sum((traces[-1] - data) ** 2) / np.sum(data**2)
    return dataclasses.replace(
        state, rtm=rtm, images=images, traces=traces, normals=normals, pull=float(pull),
        simple=_total_variation_step(images[-1], weight), misfits=np.append(state.misfits, misfit),
    )  # fmt: skip


def _total_variation_step(image: Floats, weight: float) -> Floats:
    from skimage.restoration import denoise_tv_chambolle

    if not weight:
        return image
    return np.reshape(denoise_tv_chambolle(np.squeeze(image), weight, eps=1e-4), image.shape)
