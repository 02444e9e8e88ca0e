"""The sample's temperature and shape at each record, and the body that its waves cross."""

from dataclasses import dataclass

import numpy as np

from fracscope.core._errors import InputError
from fracscope.core._progress import Progress, progress_between
from fracscope.core.coda.heating._conduction import Conduction, conduct
from fracscope.core.coda.heating._deformation import Deformation
from fracscope.core.coda.heating._kernels import ORDER
from fracscope.core.coda.heating._lagrange import node_shares
from fracscope.core.coda.heating._parameters import HeatingParameters
from fracscope.core.coda.heating._plan import Plan
from fracscope.core.coda.heating._rock import rock_at
from fracscope.core.coda.heating._sample import Sample
from fracscope.core.coda.heating._solver import Body
from fracscope.core.data._arrays import Floats

_MOST_STRAIN = 0.05


@dataclass(frozen=True, eq=False)
class Specimen:
    parameters: HeatingParameters
    plan: Plan
    sample: Sample
    conduction: Conduction
    deformation: Deformation
    # (records, 2, nodes).
    displacements: Floats

    @property
    def centre_c(self) -> Floats:
        return self.conduction.held[:, self.sample.centre].copy()

    def body(self, record: int) -> Body:
        """The spectral mesh, moved with the rock, which has its own temperature at each node."""
        sample, (down, across) = self.sample, self.plan.elements
        shares = node_shares(ORDER, down), node_shares(ORDER, across)
        unmoved = np.array(np.meshgrid(*shares, indexing="ij")) * sample.size[:, None, None]
        rock = rock_at(self.parameters, sample.on(self.conduction.held[record], shares))
        positions = unmoved + sample.on(self.displacements[record], shares)
        return Body(positions, rock.vp, rock.vs, rock.density)


def heat(parameters: HeatingParameters, plan: Plan, progress: Progress) -> Specimen:
    sample = Sample(parameters.height, parameters.width)
    conduction = conduct(sample, parameters, plan.edges_c, progress_between(progress, 0, 0.6))
    deformation, moved = Deformation(sample, parameters), []
    for number, temperature in enumerate(conduction.held):
        progress(0.6 + 0.4 * number / len(conduction.held), "Deforming the sample")
        moved.append(deformation.displacement(temperature))
    spans = np.ptp(moved, axis=-1) / sample.size
    if (strain := spans.max()) > _MOST_STRAIN:
        raise InputError(
            f"The sample would strain by {strain:.0%}, beyond the {_MOST_STRAIN:.0%} that small "
            "strains allow; lower the expansion, the heat or the axial stress."
        )
    return Specimen(parameters, plan, sample, conduction, deformation, np.array(moved))
