"""The ball and socket of a single pendulum, where only its sliding surface is given."""

CAP_SINE = 0.64  # of the ball's half-angle, 40°: wide enough to hold the resultant at any usual shear
SPARE_ROTATION = 0.12  # rad; the socket turns this much further than the dish needs
WIDEST_SOCKET = 0.97  # as a share of the ball's diameter


def with_articulation(R: float, h: float, d: float, b: float) -> dict[str, list[float]]:
    """Both surfaces' dimensions. The ball is centred h above the dish, so the pendulum's length is R − h."""
    radius, rotation = b / 2, min(d / R + SPARE_ROTATION, WIDEST_SOCKET - CAP_SINE / 2)
    sine = min(CAP_SINE, WIDEST_SOCKET - rotation)
    # A surface's h must be under its R, if only just.
    return {"R": [R, radius], "h": [h, radius * (1 - 1e-9)], "d": [d, radius * rotation], "b": [b, 2 * radius * sine]}
