"""Where a kernel stands: a strip of a plane, a row of the strip, and a block of the row."""

from typing import Any, NamedTuple

from fracscope.core.waves.solver._layout import FIELDS, Extent
from fracscope.core.waves.solver._simd import LANES, load, moved, opaque, prefetch, splat, store
from fracscope.core.waves.solver._stencils import (
    Line,
    Stride,
    inlined,
    line_at,
    slope_along,
    slope_east,
    stride_of,
)

_VECTORS_A_LINE = 16 // LANES


class Strip(NamedTuple):
    """Some rows of one plane, and the first value of each array."""

    plane: int
    first_row: int
    last_row: int
    state: Any
    medium: Any
    inflow: Any
    flowing: Any
    shear: Any
    coupled: Any
    scratch: Any
    # Where the model's strains are saved, and how many a cell; 0 for none.
    saved: Any
    saved_fields: int
    # What the absorbing cells keep, along each axis.
    down: Any
    north: Any
    east: Any
    extent: Extent
    # The weights of each pair of taps. Their count sets the order when the kernels are compiled.
    slopes: Any
    means: Any
    symmetry: int
    rigid: bool


class Row(NamedTuple):
    """What its blocks share. `kept` goes by half cells down, and then north."""

    number: int
    first: int
    down_stride: Stride
    north_stride: Stride
    kept: Any
    taps: Any


class Block(NamedTuple):
    """One vector of cells."""

    number: int
    row: Row
    state: Any
    medium: Any
    down: Line
    north: Line
    east: Any


@inlined
def row_of(strip: Strip, number: int) -> Row:
    extent = strip.extent
    down, north = moved(strip.down, 2 * strip.plane), moved(strip.north, 2 * number)
    return Row(
        number,
        extent.origin + strip.plane * extent.plane + number * extent.row,
        stride_of(extent.plane * FIELDS),
        stride_of(extent.row * FIELDS),
        (
            splat(down[0] * north[0]),
            splat(down[0] * north[1]),
            splat(down[1] * north[0]),
            splat(down[1] * north[1]),
        ),
        strip.slopes,
    )


@inlined
def block_of(strip: Strip, row: Row, column: int) -> Block:
    number = row.first + column
    state = opaque(moved(strip.state, number * FIELDS * LANES))
    return Block(
        number,
        row,
        state,
        opaque(moved(strip.medium, number * strip.symmetry * LANES)),
        line_at(state, row.down_stride),
        line_at(state, row.north_stride),
        opaque(moved(strip.east, 2 * column * LANES)),
    )


@inlined
def d_down(block: Block, field: int, side: int) -> Any:
    return slope_along(block.down, field, side, block.row.taps)


@inlined
def d_north(block: Block, field: int, side: int) -> Any:
    return slope_along(block.north, field, side, block.row.taps)


@inlined
def d_east(block: Block, field: int, side: int) -> Any:
    return slope_east(block.state, FIELDS, field, side, block.row.taps)


@inlined
def add(block: Block, field: int, change: Any, down: int, north: int, east: int) -> None:
    """Step a field that lies at these half cells from the node, and damp it."""
    kept = block.row.kept[2 * down + north] * load(block.east, east)
    store(block.state, field, kept * (load(block.state, field) + change))


@inlined
def fetch(base: Any, first: int, count: int) -> None:
    """The processor's own prefetcher misses what later planes will need."""
    for index in range(0, count, _VECTORS_A_LINE):
        prefetch(base, first + index)


@inlined
def save(strip: Strip, block: Block, first: int, values: Any) -> None:
    extent, row, column = strip.extent, block.row.number, block.number - block.row.first
    if (
        strip.saved_fields > 0
        and extent.first_row <= row < extent.last_row
        and extent.first_block <= column < extent.last_block
    ):
        line = (strip.plane - extent.first_plane) * (extent.last_row - extent.first_row)
        place = (line + row - extent.first_row) * (extent.last_block - extent.first_block)
        place = (place + column - extent.first_block) * strip.saved_fields + first
        for index in range(len(values)):
            store(strip.saved, place + index, values[index])


@inlined
def takes_inflow(strip: Strip, row: int) -> bool:
    place = strip.plane * strip.extent.rows + row
    flowing, strip.flowing[place] = strip.flowing[place], 0
    return flowing != 0
