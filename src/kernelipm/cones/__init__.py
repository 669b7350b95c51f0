"""Symmetric cones with their Euclidean Jordan algebras, and the other sets a problem may use."""

from kernelipm.cones.base import Cone, Indices, Scaling, Spectral, Vector
from kernelipm.cones.base import OutsideCone as OutsideCone
from kernelipm.cones.base import checked_size as checked_size
from kernelipm.cones.base import require_length as require_length
from kernelipm.cones.domains import INFINITE_BOUND as INFINITE_BOUND
from kernelipm.cones.domains import Box, Domain, Free, RotatedSecondOrder, Zero
from kernelipm.cones.hermitian import Hermitian
from kernelipm.cones.matrices import Matrices as Matrices
from kernelipm.cones.matrices import MatrixCone as MatrixCone
from kernelipm.cones.matrices import MatrixScaling as MatrixScaling
from kernelipm.cones.orthant import Orthant
from kernelipm.cones.orthant import OrthantScaling as OrthantScaling
from kernelipm.cones.product import Product, consecutive
from kernelipm.cones.second_order import SecondOrder
from kernelipm.cones.second_order import SecondOrderScaling as SecondOrderScaling
from kernelipm.cones.symmetric import Symmetric
from kernelipm.cones.symmetric import triangle_position as triangle_position

__all__ = [
    "Box",
    "Cone",
    "Domain",
    "Free",
    "Hermitian",
    "Indices",
    "Orthant",
    "Product",
    "RotatedSecondOrder",
    "Scaling",
    "SecondOrder",
    "Spectral",
    "Symmetric",
    "Vector",
    "Zero",
    "consecutive",
]
