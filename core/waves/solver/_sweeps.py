"""The order in which strips are stepped, so that several steps share one read of main memory.

A step has two stages, or four in a general medium. Each stage runs a stencil's radius behind the
last, in depth and in north. So skewed, nothing depends on a later row or plane, and the grid can
be cut into tiles: a tile's planes stay in the second-level cache through the stages of a step,
and the whole tile in the third through several steps.
"""

from typing import Any, NamedTuple

from numba import njit

from fracscope.core.waves.solver import _coupled_strips, _strips
from fracscope.core.waves.solver._layout import GENERAL, Extent, Singles
from fracscope.core.waves.solver._probes import Probes, drive, listen
from fracscope.core.waves.solver._rows import Strip
from fracscope.core.waves.solver._simd import flush_denormals, pointer, restore_denormals


class Arrays(NamedTuple):
    """All that a step reads and writes."""

    state: Singles
    medium: Singles
    # Normal strain to be added by the next step, and a mark for each row that holds any.
    inflow: Singles
    flowing: Singles
    # The working fields of a general medium.
    shear: Singles
    coupled: Singles
    down: Singles
    north: Singles
    east: Singles
    extent: Extent
    slopes: Any
    means: Any
    # False where nothing resists shear, which spares two thirds of the derivatives.
    rigid: bool
    tile_planes: int
    tile_rows: int


@njit(cache=True, nogil=True, _nrt=False)
def sweep(
    arrays: Arrays,
    sources: Probes,
    receivers: Probes,
    saved: Singles,
    scratch: Singles,
    steps: tuple[int, int],
    slab: tuple[int, int, int, int],
) -> None:
    """Take some steps. The last one's strains go to `saved`, unless it is empty.

    `slab` is the first and last plane, and how many radii each moves from stage to stage: threads
    take slabs that narrow, and then the seams between them. Readings count from the first step.
    """
    extent, radius, symmetry = arrays.extent, len(arrays.slopes), arrays.medium.shape[3]
    first, last, first_lean, last_lean = slab
    stages, count = 4 if symmetry == GENERAL else 2, steps[1] - steps[0]
    skew, reach = 1 if extent.row else 0, (count * stages - 1) * radius
    mode = flush_denormals()
    for top in range(first, last + (1 + last_lean) * reach, arrays.tile_planes):
        for side in range(0, extent.rows + skew * reach, arrays.tile_rows):
            for step in range(count):
                for turn in range(arrays.tile_planes * stages):
                    stage = turn & (stages - 1)
                    lag = (step * stages + stage) * radius
                    plane, row = top + (turn >> (stages // 2)) - lag, side - skew * lag
                    low, high = max(row, 0), min(row + arrays.tile_rows, extent.rows)
                    if plane < max(first + lag * first_lean, 0) or low >= high:
                        continue
                    if plane >= min(last + lag * last_lean, extent.planes):
                        continue
                    saving = step == count - 1 and extent.first_plane <= plane < extent.last_plane
                    strip = Strip(
                        plane,
                        low,
                        high,
                        pointer(arrays.state),
                        pointer(arrays.medium),
                        pointer(arrays.inflow),
                        pointer(arrays.flowing),
                        pointer(arrays.shear),
                        pointer(arrays.coupled),
                        pointer(scratch),
                        pointer(saved),
                        saved.shape[3] if saving else 0,
                        pointer(arrays.down),
                        pointer(arrays.north),
                        pointer(arrays.east),
                        extent,
                        arrays.slopes,
                        arrays.means,
                        symmetry,
                        arrays.rigid,
                    )
                    if stage == 0:
                        drive(strip, sources, steps[0] + step)
                        _strips.step_velocity(strip)
                    elif stages == 2:
                        _strips.step_stress(strip)
                    elif stage == 1:
                        _coupled_strips.scale_shear_strains(strip)
                    elif stage == 2:
                        _coupled_strips.step_coupled_normals(strip)
                    else:
                        _coupled_strips.step_coupled_shears(strip)
                    if stage == stages - 1:
                        listen(strip, receivers, step)
    restore_denormals(mode)
