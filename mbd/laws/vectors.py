"""3-vectors and rotation matrices as tuples, which compiled code keeps in registers."""

import math

import numpy as np

from mbd.jit import kernel

Vector = tuple[float, float, float]
Matrix = tuple[Vector, Vector, Vector]  # rows

NULL: Vector = (0.0, 0.0, 0.0)


@kernel
def load(array: np.ndarray) -> Vector:
    return (array[0], array[1], array[2])


@kernel
def store(array: np.ndarray, a: Vector) -> None:
    array[0], array[1], array[2] = a


@kernel
def accumulate(array: np.ndarray, a: Vector) -> None:
    store(array, add(load(array), a))


@kernel
def add(a: Vector, b: Vector) -> Vector:
    return (a[0] + b[0], a[1] + b[1], a[2] + b[2])


@kernel
def subtract(a: Vector, b: Vector) -> Vector:
    return (a[0] - b[0], a[1] - b[1], a[2] - b[2])


@kernel
def scale(factor: float, a: Vector) -> Vector:
    return (factor * a[0], factor * a[1], factor * a[2])


@kernel
def multiply(a: Vector, b: Vector) -> Vector:
    """Component by component."""
    return (a[0] * b[0], a[1] * b[1], a[2] * b[2])


@kernel
def dot(a: Vector, b: Vector) -> float:
    return a[0] * b[0] + a[1] * b[1] + a[2] * b[2]


@kernel
def cross(a: Vector, b: Vector) -> Vector:
    return (a[1] * b[2] - a[2] * b[1], a[2] * b[0] - a[0] * b[2], a[0] * b[1] - a[1] * b[0])


@kernel
def norm(a: Vector) -> float:
    return math.sqrt(dot(a, a))


@kernel
def tangential(a: Vector, normal: Vector) -> Vector:
    return subtract(a, scale(dot(a, normal), normal))


@kernel
def rotate(m: Matrix, a: Vector) -> Vector:
    return (dot(m[0], a), dot(m[1], a), dot(m[2], a))


@kernel
def unrotate(m: Matrix, a: Vector) -> Vector:
    return add(add(scale(a[0], m[0]), scale(a[1], m[1])), scale(a[2], m[2]))
