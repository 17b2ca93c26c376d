"""3-vectors and rotation matrices as tuples, which compiled code keeps in registers."""

import math

import numpy as np

from mbd.jit import stage

Vector = tuple[float, float, float]
Matrix = tuple[Vector, Vector, Vector]  # rows

NULL: Vector = (0.0, 0.0, 0.0)


@stage
def load(array: np.ndarray) -> Vector:
    return (array[0], array[1], array[2])


@stage
def store(array: np.ndarray, a: Vector) -> None:
    array[0], array[1], array[2] = a


@stage
def accumulate(array: np.ndarray, a: Vector) -> None:
    store(array, add(load(array), a))


@stage
def add(a: Vector, b: Vector) -> Vector:
    return (a[0] + b[0], a[1] + b[1], a[2] + b[2])


@stage
def subtract(a: Vector, b: Vector) -> Vector:
    return (a[0] - b[0], a[1] - b[1], a[2] - b[2])


@stage
def scale(factor: float, a: Vector) -> Vector:
    return (factor * a[0], factor * a[1], factor * a[2])


@stage
def multiply(a: Vector, b: Vector) -> Vector:
    """Component by component."""
    return (a[0] * b[0], a[1] * b[1], a[2] * b[2])


@stage
def dot(a: Vector, b: Vector) -> float:
    return a[0] * b[0] + a[1] * b[1] + a[2] * b[2]


@stage
def cross(a: Vector, b: Vector) -> Vector:
    return (a[1] * b[2] - a[2] * b[1], a[2] * b[0] - a[0] * b[2], a[0] * b[1] - a[1] * b[0])


@stage
def norm(a: Vector) -> float:
    return math.sqrt(dot(a, a))


@stage
def tangential(a: Vector, normal: Vector) -> Vector:
    return subtract(a, scale(dot(a, normal), normal))


@stage
def rotate(m: Matrix, a: Vector) -> Vector:
    return (dot(m[0], a), dot(m[1], a), dot(m[2], a))


@stage
def unrotate(m: Matrix, a: Vector) -> Vector:
    return add(add(scale(a[0], m[0]), scale(a[1], m[1])), scale(a[2], m[2]))
