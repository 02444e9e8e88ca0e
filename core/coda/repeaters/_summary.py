"""A search for repeaters in words, for the terminal and the panel alike."""

from fracscope.core.coda.repeaters._result import RepeaterSearch
from fracscope.core.data._times import display_time

TABLE_HEADERS = (
    "Family",
    "Events",
    "Similarity",
    "Spread (m)",
    "Timing (ms)",
    "Sensors",
    "First",
    "Last",
)


def headline(search: RepeaterSearch) -> str:
    events = f"{len(search.searched):,} {'synthetic ' * search.synthetic}events"
    if not (count := len(search.families)):
        return f"No repeaters among {events}"
    families = "1 family holds" if count == 1 else f"{count:,} families hold"
    return f"{families} {len(search.members):,} of {events}"


def details(search: RepeaterSearch) -> list[str]:
    settings, count = search.settings, len(search.pairs)
    lines = [
        f"{count:,} pair{'s' * (count != 1)} compared over {settings.length_s:g} s, from "
        f"{settings.low_hz:g} to {settings.high_hz:g} Hz; the highest similarity is "
        f"{search.similarity.max():.2f}."
    ]
    if search.families:
        lines.append(
            "In each family's series, time zero is the direct wave. Sources that lie apart shift "
            "the coda against it, and so mimic a dv/v."
        )
    return lines


def table_rows(search: RepeaterSearch) -> list[list[str]]:
    return [
        [
            *(str(number), str(len(own.events)), f"{own.similarity:.3f}", f"{own.spread_m:.0f}"),
            f"{1e3 * own.timing_error_s:.2g}",
            str(len(set(own.series.sensors))),
            *map(display_time, search.catalog.times[own.events[[0, -1]]]),
        ]
        for number, own in enumerate(search.families, start=1)
    ]
