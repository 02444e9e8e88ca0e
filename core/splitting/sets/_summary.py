"""A fitted fracture set in words."""

from fracscope.core.splitting.sets._result import FractureSetFit, Interval


def _angle(value: float, interval: Interval) -> str:
    return f"{value:.1f}° ± {(interval[1] - interval[0]) / 2:.1f}°"


def headline(fit: FractureSetFit) -> str:
    dip = f", dip {_angle(fit.dip_deg, fit.dip_interval_deg)}" if fit.dip_interval_deg else ""
    low, high = fit.density_interval
    return (
        f"Strike {_angle(fit.strike_deg, fit.strike_interval_deg)}{dip}, "
        f"crack density {fit.density:.3g} ({low:.3g} to {high:.3g})"
    )


def details(fit: FractureSetFit) -> list[str]:
    own, (low, high) = fit.parameters, fit.density_sampling_interval
    fill = f"a fluid of {own.fluid_modulus / 1e9:.3g} GPa" if own.fluid_modulus else "nothing"
    held = "" if own.free_dip else f", held at a dip of {own.dip:g}°"
    return [
        f"{fit.rays_used:,} rays, {fit.outliers.sum():,} of them outlying. Median residuals: "
        f"{fit.median_angle_residual_deg:.1f}° and {100 * fit.median_delay_residual:.2g} % of the "
        "travel time.",
        f"Cracks of aspect ratio {own.aspect_ratio:g}, filled with {fill}{held}. The density is a "
        "mean along the whole of the rays.",
        "Intervals are 95 %. The density's allows for the choice of crack model; from sampling "
        f"alone it is {low:.3g} to {high:.3g}.",
    ]
