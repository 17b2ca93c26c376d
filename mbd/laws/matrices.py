"""3 × 3 matrices as tuples of rows."""

from mbd.jit import stage
from mbd.laws.vectors import NULL, Matrix, Vector, add, cross, dot, scale, unrotate

NOTHING: Matrix = (NULL, NULL, NULL)
IDENTITY: Matrix = ((1.0, 0.0, 0.0), (0.0, 1.0, 0.0), (0.0, 0.0, 1.0))


@stage
def combined(a: Matrix, factor: float, b: Matrix) -> Matrix:
    """a + factor·b."""
    return add(a[0], scale(factor, b[0])), add(a[1], scale(factor, b[1])), add(a[2], scale(factor, b[2]))


@stage
def product(a: Matrix, b: Matrix) -> Matrix:
    return unrotate(b, a[0]), unrotate(b, a[1]), unrotate(b, a[2])


@stage
def transposed(a: Matrix) -> Matrix:
    return (a[0][0], a[1][0], a[2][0]), (a[0][1], a[1][1], a[2][1]), (a[0][2], a[1][2], a[2][2])


@stage
def outer(a: Vector, b: Vector) -> Matrix:
    return scale(a[0], b), scale(a[1], b), scale(a[2], b)


@stage
def inverse(a: Matrix) -> Matrix:
    first, second, third = cross(a[1], a[2]), cross(a[2], a[0]), cross(a[0], a[1])
    factor = 1.0 / dot(a[0], first)
    return transposed((scale(factor, first), scale(factor, second), scale(factor, third)))
