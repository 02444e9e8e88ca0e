"""Times and frequencies of a form, in the units that suit a series."""

from fracscope.core.coda._figures_axes import lapse_unit
from fracscope.core.data._series import TraceSeries
from fracscope.widgets._forms import ParameterForm


def suit_units(form: ParameterForm, series: TraceSeries) -> None:
    """The entries keep their digits, so fill the form afterwards."""
    rate = ("kHz", 1e3) if series.interval_s < 5e-5 else ("Hz", 1.0)
    for field in form.fields.values():
        if shown := {"s": lapse_unit(series), "Hz": rate}.get(field.declared.unit):
            form.show_in(field.declared.name, *shown)
