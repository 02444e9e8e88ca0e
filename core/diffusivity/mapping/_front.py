"""The smooth triggering front: wide patches, and narrower ones where the events call for them."""

from typing import NamedTuple

import numpy as np

from fracscope.core._files import require_memory
from fracscope.core._progress import Progress, progress_between
from fracscope.core.data._arrays import Floats
from fracscope.core.diffusivity._kernels import Counts, draw_counts
from fracscope.core.diffusivity.mapping._cloud import Cloud
from fracscope.core.diffusivity.mapping._kernels import TERMS
from fracscope.core.diffusivity.mapping._patches import OVERLAP, Patches

# Patches hold from a quarter to five times the root of the number of events, in steps of about 3.5.
_NARROWEST, _WIDEST, _STEP = 0.25, 5.0, 3.5
_FEWEST_BY_DEFAULT = 32
# Narrower patches take over as the square of the change they make goes from the first of these
# multiples of its variance to the second (Lepski's rule, softened).
_DOUBTED, _BELIEVED = 2.0, 5.0
# Detail that the next wider patches gave no sign of is mostly chance, and needs this much more.
_UNHERALDED = 3.0


class FrontValues(NamedTuple):
    """At each place: s = √(4πt), |∇s|², and how well and how finely these are known."""

    times: Floats
    squared_slopes: Floats
    # The standard error of ln |∇s|², and the variance of ∇s over |∇s|².
    log_errors: Floats
    noise_ratios: Floats
    radii: Floats


class Front:
    """`fewest` is the number of events in the narrowest patches."""

    def __init__(
        self, cloud: Cloud, fewest: int | None, resamples: int, seed: int, progress: Progress
    ) -> None:
        events = len(cloud.times)
        by_default = max(_FEWEST_BY_DEFAULT, round(_NARROWEST * np.sqrt(events)))
        self.fewest = min(fewest or by_default, events)
        most = np.clip(_WIDEST * np.sqrt(events), self.fewest, events)
        scales = 1 + round(np.log(most / self.fewest) / np.log(_STEP))
        sizes = np.rint(np.geomspace(self.fewest, most, scales)).astype(int)[::-1]
        patches = np.sum(events / np.maximum(sizes // OVERLAP, 1))
        require_memory(
            (resamples + 1) * 2 * (events + 8 * TERMS * patches),
            f"Resampling {events:,} events {resamples:,} times",
            "take fewer resamples, more smoothing or a smaller region",
        )
        counts = _draws(events, resamples, seed)
        self._scales = [
            Patches(cloud, size, counts, progress_between(progress, i / scales, (i + 1) / scales))
            for i, size in enumerate(sizes.tolist())
        ]

    def at(self, offsets: Floats) -> FrontValues:
        times, gradients, radii = self._scales[0].at(offsets)
        trust = np.ones(len(offsets))
        for patches in self._scales[1:]:
            own_times, changes, own_radii = patches.at(offsets)
            changes -= gradients
            doubt = _variance(changes) * (trust + _UNHERALDED * (1 - trust))
            trust = np.clip(
                (_squares(changes[:, 0]) / doubt - _DOUBTED) / (_BELIEVED - _DOUBTED), 0, 1
            )
            times += trust * (own_times - times)
            radii += trust * (own_radii - radii)
            gradients += trust[:, None, None] * changes
        squares = _squares(gradients)
        best, drawn = squares[:, 0], squares[:, 1:] / squares[:, :1]
        along = np.einsum("pdi,pi->pd", gradients[:, 1:], gradients[:, 0]) / best[:, None]
        # Noise across the gradient can only lengthen it, which would lower D.
        across = np.mean(drawn - along**2, axis=1)
        log_errors = np.sqrt(np.mean(np.log(drawn) ** 2, axis=1))
        noise_ratios = _variance(gradients) / best
        return FrontValues(times, best / (1 + across), log_errors, noise_ratios, radii)


def _draws(events: int, resamples: int, seed: int) -> Counts:
    """All patches share the resamples, so that blending them carries their errors along."""
    counts = np.ones((1 + resamples, events), dtype=np.uint8)
    seeds = np.random.SeedSequence(seed).generate_state(resamples, np.uint64)
    for own_seed, row in zip(seeds, counts[1:], strict=True):
        draw_counts(own_seed, row)
    return np.ascontiguousarray(counts.T)


def _squares(vectors: Floats) -> Floats:
    """Never quite zero, since they are divided by."""
    return np.einsum("...i,...i->...", vectors, vectors) + 1e-100


def _variance(vectors: Floats) -> Floats:
    return _squares(vectors[:, 1:] - vectors[:, :1]).mean(axis=1)
