"""Horizontal vectors, held as complex numbers x + iy."""

import math

from mbd.jit import kernel


@kernel
def times(factor: float, a: complex) -> complex:
    """Half the work of `factor * a`, which would treat the factor as complex."""
    return complex(factor * a.real, factor * a.imag)


@kernel
def inner(a: complex, b: complex) -> float:
    return a.real * b.real + a.imag * b.imag


@kernel
def length(a: complex) -> float:
    return math.sqrt(inner(a, a))


@kernel
def limited(a: complex, limit: float) -> complex:
    return times(limit / length(a), a) if inner(a, a) > limit * limit else a
