"""The joints above and below each bearing, as a user types them."""

from collections.abc import Sequence

from mbd.errors import InputError


def joint_pairs(typed: Sequence[str]) -> dict[str, str]:
    for pair in typed:
        if pair.count(":") != 1:
            raise InputError(f"--pairs: write '{pair}' as TOP:BOTTOM, such as 101:1.")
    return dict(pair.split(":") for pair in typed)
