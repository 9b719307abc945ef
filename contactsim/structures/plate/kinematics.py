"""A plate's slopes, curvatures and shear strains, as derivatives of its fields in skew coordinates.

With s = x − y tan(skew), ∂/∂x = ∂/∂s and ∂/∂y = ∂/∂y|ₛ − tan(skew) ∂/∂s. A thin plate has one field, the upward
displacement w, and its sections' slopes β are the gradient of w. Mindlin's plate has two more: the components of β
along the lines of constant y and of constant s. They would be ∂w/∂s and ∂w/∂y|ₛ if there were no shear.
"""

from dataclasses import dataclass
from typing import NamedTuple

from contactsim.structures.plate.definition import Slab

DEFLECTION = 0
SLOPE_ALONG = 1
SLOPE_ACROSS = 2


class FieldDerivative(NamedTuple):
    """A `field`, differentiated `along` times by s and `across` times by y at constant s."""

    field: int
    along: int = 0
    across: int = 0


@dataclass(frozen=True)
class Expression:
    """Σ factor × derivative over its `terms`."""

    terms: dict[FieldDerivative, float]

    @classmethod
    def of(cls, field: int) -> "Expression":
        return cls({FieldDerivative(field): 1.0})

    def __add__(self, other: "Expression") -> "Expression":
        sums = {term: self.terms.get(term, 0.0) + other.terms.get(term, 0.0) for term in self.terms | other.terms}
        return Expression({term: factor for term, factor in sums.items() if factor})

    def __mul__(self, scale: float) -> "Expression":
        return Expression({term: scale * factor for term, factor in self.terms.items()})

    def __sub__(self, other: "Expression") -> "Expression":
        return self + other * -1.0

    def by_x(self) -> "Expression":
        """The derivative by x."""
        return Expression({term._replace(along=term.along + 1): factor for term, factor in self.terms.items()})

    def by_y(self, tan_skew: float) -> "Expression":
        """The derivative by y at constant x."""
        at_constant_s = {term._replace(across=term.across + 1): factor for term, factor in self.terms.items()}
        return Expression(at_constant_s) - self.by_x() * tan_skew


class PlateKinematics:
    """The expressions of a slab. Moments are per width, and positive where they stretch the underside."""

    def __init__(self, slab: Slab) -> None:
        tan_skew = slab.tan_skew
        self.deflection = Expression.of(DEFLECTION)
        gradient_x = self.deflection.by_x()
        gradient_y = self.deflection.by_y(tan_skew)
        self.slope_x = gradient_x
        self.slope_y = gradient_y
        if slab.shear:
            self.slope_x = Expression.of(SLOPE_ALONG)
            self.slope_y = Expression.of(SLOPE_ACROSS) - self.slope_x * tan_skew
        self.shear_strains = [gradient_x - self.slope_x, gradient_y - self.slope_y]

        along = self.slope_x.by_x()
        across = self.slope_y.by_y(tan_skew)
        twist = self.slope_x.by_y(tan_skew) + self.slope_y.by_x()
        self.curvatures = [along, across, twist]
        self.girder_curvature = gradient_x.by_x()
        self.girder_twist = self.slope_y.by_x()

        rigidity = slab.rigidity
        self.moments = {
            "moment_x": along * rigidity.Dx + across * rigidity.D1,
            "moment_y": along * rigidity.D1 + across * rigidity.Dy,
            "moment_xy": twist * rigidity.Dxy,
        }
        self.motions = {"z": self.deflection, "rx": self.slope_y, "ry": self.slope_x * -1.0}
        """By direction: the upward displacement, and the right-handed rotations."""
