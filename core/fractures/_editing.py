"""Changes made to a fracture by hand."""

import numpy as np

from fracscope.core.data._arrays import Floats
from fracscope.core.data._fracture import Fracture

_BY_HAND = "Turned by hand."


def moved(fracture: Fracture, offset: Floats) -> Fracture:
    places = {name: getattr(fracture, name) + offset for name in ("centre", "vertices", "points")}
    return fracture.but(**places)


def turned(fracture: Fracture, normal: Floats) -> Fracture:
    """Turned about its centre by the least angle. The fit's cone no longer describes it."""
    from scipy.spatial.transform import Rotation

    normal = normal * (np.sign(normal @ fracture.normal) or 1.0)
    turn, centre = Rotation.align_vectors(normal, fracture.normal)[0].as_matrix().T, fracture.centre
    return fracture.but(
        normal=normal,
        vertices=centre + (fracture.vertices - centre) @ turn,
        points=centre + (fracture.points - centre) @ turn,
        cone_deg=np.nan,
        note=_BY_HAND,
    )


def with_corner(fracture: Fracture, index: int, position: Floats) -> Fracture:
    """A plane with one corner of its outline moved, within the plane."""
    outline, normal = fracture.vertices.copy(), fracture.normal
    outline[index] = position - normal * ((position - fracture.centre) @ normal)
    shaped = Fracture.flat(fracture.frame, normal, outline, origin=fracture.origin)
    return fracture.but(centre=shaped.centre, vertices=outline, faces=shaped.faces)


def labelled_like(fracture: Fracture, model: Fracture) -> Fracture:
    """A new geometry under an old fracture's name, colour and set."""
    kept = ("name", "colour", "set_name", "visible", "proposed")
    return fracture.but(**{name: getattr(model, name) for name in kept})
