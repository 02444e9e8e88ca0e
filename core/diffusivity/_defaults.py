"""First guesses of the source and the times, for the form."""

from typing import Any

import numpy as np

from fracscope.core.data._catalog import Catalog
from fracscope.core.data._injection import Injection

_FIRST_EVENTS = 30


def guess_parameters(catalog: Catalog, injection: Injection | None) -> tuple[dict[str, Any], str]:
    """Values by parameter name, and a sentence that says where they came from."""
    first = np.argsort(catalog.times, kind="stable")[:_FIRST_EVENTS]
    source = catalog.frame.location_of(np.median(catalog.positions[first], axis=0))
    times = catalog.times[first]
    period = None if injection is None else injection.pumping_period(catalog.times)
    if period and period[0] < catalog.times.max():
        start, shut_in = period
        origin = "the times from the injection"
    else:
        gap = np.median(np.diff(times)) if len(times) > 1 else np.timedelta64(0, "s")
        start, shut_in = times[0] - max(gap, np.timedelta64(1, "s")), None
        origin = "the start from the first event"
    values = {
        "source": source,
        "start": start.astype("datetime64[s]"),
        "end": None,
        "shut_in": None if shut_in is None else shut_in.astype("datetime64[s]"),
    }
    return values, f"The source is guessed from the first {len(first)} events, and {origin}."
