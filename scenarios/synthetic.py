"""Seeded synthetic earthquake motion, for examples and trials. It is no substitute for a real record."""

import numpy as np

SAMPLE_STEP = 0.005  # s
HIGHEST_FREQUENCY = 15.0  # Hz
COMPONENTS = 400
SOIL_DAMPING = 0.6  # of both filters
LOW_CUT_SHARE = 0.15  # the high-pass corner, as a share of the dominant frequency
STRONGEST_SHARE = 0.25  # of the duration, at which the envelope peaks


def synthetic_motion(duration: float, frequency: float, seed: int) -> tuple[np.ndarray, np.ndarray, np.ndarray]:
    """Times, displacement and acceleration of unit scale, from noise with a Kanai-Tajimi spectrum.

    Clough and Penzien's high-pass filter bounds the displacement. The envelope is applied to the
    displacement, so the ground starts and ends at rest in the same place.
    """
    random = np.random.Generator(np.random.PCG64(seed))
    edges = np.geomspace(0.3 * LOW_CUT_SHARE * frequency, max(HIGHEST_FREQUENCY, 2 * frequency), COMPONENTS + 1)
    hertz, phases = np.sqrt(edges[:-1] * edges[1:]), 2 * np.pi * random.random(COMPONENTS)
    soil, cut = hertz / frequency, hertz / (LOW_CUT_SHARE * frequency)
    gain = np.abs((1 + 2j * SOIL_DAMPING * soil) / (1 - soil**2 + 2j * SOIL_DAMPING * soil))
    gain *= np.abs(cut**2 / (1 - cut**2 + 2j * SOIL_DAMPING * cut))
    times = np.linspace(0.0, duration, max(8, round(duration / SAMPLE_STEP)) + 1)
    noise = np.zeros(len(times))
    for amplitude, rate, phase in zip(
        gain * np.sqrt(np.diff(edges)) / hertz**2, 2 * np.pi * hertz, phases, strict=True
    ):
        noise += amplitude * np.cos(rate * times + phase)
    share = times / duration
    displacement = noise * share**2 * (1 - share) ** (2 / STRONGEST_SHARE - 2)
    return times, displacement, np.diff(displacement, 2, prepend=0.0, append=0.0) / times[1] ** 2
