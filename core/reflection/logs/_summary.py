"""Results in words: a headline, and the details."""

import numpy as np

from fracscope.core.reflection.logs._simulation import SimulatedLogs
from fracscope.core.reflection.logs._tie import WellTie


def tie_words(tie: WellTie) -> tuple[str, list[str]]:
    found = tie.match
    error = found.shift_interval_s[1] - found.shift_s
    headline = (
        f"Shift {1e3 * found.shift_s:+.1f} ± {1e3 * error:.1f} ms (95 %), with a correlation of "
        f"{found.correlation:.2f}."
    )
    rival = f"; the next best peak is {found.rival_correlation:.2f}"
    return headline, [
        "A positive shift means that the trace is later than the log's times.",
        f"Unshifted, the correlation is {found.unshifted_correlation:.2f}"
        f"{rival * bool(np.isfinite(found.rival_correlation))}.",
        f"Ricker wavelet of {found.frequency_hz:.0f} Hz; Backus length {tie.backus_length_m:.3g} "
        f"m; trace {tie.trace_row + 1:,}, {tie.distance_m:.0f} m from {tie.well}.",
        f"Across the log, the time–depth relation takes {1e3 * abs(tie.drift_s):.1f} ms "
        f"{'more' if tie.drift_s > 0 else 'less'} than the sonic.",
    ]


def simulation_words(result: SimulatedLogs) -> tuple[str, list[str]]:
    fit, host = result.fit, result.host
    vp, vs, density = host.mean[:3]
    spreads = 100 * np.sqrt(np.diag(host.covariance)) / host.mean
    epsilon, delta, gamma = result.thomsen[-1]
    headline = (
        f"Crack density {fit.crack_density:.3f}, from {fit.interval[0]:.3f} to "
        f"{fit.interval[1]:.3f} (95 %)."
    )
    return headline, [
        f"The zone is {result.top_m:.1f} to {result.bottom_m:.1f} m. The interval holds for "
        f"vertical, {result.fill}{'-filled' * (result.fill != 'dry')} cracks in a vertical well.",
        f"Host: Vp {vp:.0f} m/s ± {spreads[0]:.1f} %, Vs {vs:.0f} m/s ± {spreads[1]:.1f} %, "
        f"density {density:.0f} kg/m³ ± {spreads[2]:.1f} %, correlated over "
        f"{host.correlation_length_m:.2g} m.",
        f"At {result.crack_densities[-1]:g}: ε {epsilon:.3f}, δ {delta:.3f}, γ {gamma:.3f}.",
    ]
