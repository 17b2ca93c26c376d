"""Declaring the structured arrays that kernels work on."""

from typing import Any

import numpy as np


def record(**fields: Any) -> np.dtype:
    """Each field is float, int, another record, or the shape of an array of floats."""

    def kind(given: Any) -> Any:
        return given if isinstance(given, np.dtype) else {float: "f8", int: "i8"}.get(given) or ("f8", given)

    return np.dtype([(name, kind(given)) for name, given in fields.items()], align=True)
