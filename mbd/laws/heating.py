"""Temperature rise at the centre of a dish, as on a half-space (Constantinou et al. 2007).

T(t) = √(D/π)/k · ∫ q(τ)/√(t − τ) dτ. The kernel is held as a sum of decaying exponentials, so that a step
costs the same however long the history is.
"""

import math
from dataclasses import dataclass

import numpy as np

from mbd.jit import Record, kernel

STEEL_CONDUCTIVITY = 18.0  # W/(m·K), stainless
STEEL_DIFFUSIVITY = 4.44e-6  # m²/s
INTERVAL = 1e-3  # s, over which the flux is averaged

# 1/√t = ∫ exp(−s·t)/√(π·s) ds, by the trapezoidal rule in log s. The end terms also carry the two tails.
_TERMS, _SPACING = 16, 1.4
_RATES = 1e-5 * np.exp(_SPACING * np.arange(_TERMS))
_WEIGHTS = _SPACING * np.sqrt(_RATES / math.pi)
_WEIGHTS[[0, -1]] /= 1 - math.exp(-_SPACING / 2)
_DECAY = np.exp(-_RATES * INTERVAL)
_GAIN = -_WEIGHTS * np.expm1(-_RATES * INTERVAL) / _RATES


@dataclass(frozen=True)
class Heating:
    """How a surface warms, and what that does to its friction."""

    hot_share: float = 1.0  # of the cold coefficient that is left when hot; 1 leaves friction alone
    rate: float = 0.0  # 1/K, of an exponential fall
    temperatures: tuple[float, float] | None = None  # rises between which it falls linearly instead
    conductivity: float = STEEL_CONDUCTIVITY
    diffusivity: float = STEEL_DIFFUSIVITY


_CONSTANTS = ("hot_share", "rate", "cool", "hot", "conduction")
_HISTORY = ("flux", "temperature", "softening", "elapsed", "heat")
HEAT = np.dtype([*((name, "f8") for name in _CONSTANTS + _HISTORY), ("terms", "f8", _TERMS)], align=True)


def heat_record(heating: Heating) -> np.void:
    record = np.zeros(1, HEAT)[0]
    record["hot_share"], record["rate"], record["softening"] = heating.hot_share, heating.rate, 1.0
    record["cool"], record["hot"] = heating.temperatures or (0.0, 0.0)
    record["conduction"] = math.sqrt(heating.diffusivity / math.pi) / heating.conductivity
    return record


@kernel
def advance_temperature(heat: Record, flux: float, dt: float) -> None:
    """Supply `flux` for dt, and update `temperature` and `softening`, the factor on friction."""
    heat.flux = flux
    heat.heat += flux * dt
    heat.elapsed += dt
    while heat.elapsed >= INTERVAL:
        heat.elapsed -= INTERVAL
        carried = flux * heat.elapsed
        _conduct(heat, (heat.heat - carried) / INTERVAL)
        heat.heat = carried


@kernel
def _conduct(heat: Record, mean_flux: float) -> None:
    total = 0.0
    for k in range(_TERMS):
        # The floor keeps a cooling term out of the subnormal numbers, which are slow.
        heat.terms[k] = _DECAY[k] * heat.terms[k] + _GAIN[k] * mean_flux + 1e-200
        total += heat.terms[k]
    heat.temperature = heat.conduction * total
    if heat.hot > heat.cool:
        cold_share = min(1.0, max(0.0, (heat.hot - heat.temperature) / (heat.hot - heat.cool)))
    else:
        cold_share = math.exp(-heat.rate * heat.temperature)
    heat.softening = heat.hot_share + (1.0 - heat.hot_share) * cold_share
