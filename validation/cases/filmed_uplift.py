"""A search of the uncertain ranges for one set of values that gives all that was seen in the three uplift tests."""

from collections.abc import Iterator

from mbd.validation.rows import Row
from mbd.validation.scenes import REPORT
from mbd.validation.suite import Resources, case
from mbd.validation.uplift_tests import observations, sampled_sets

SETS = 200


@case(slow=True)
def filmed_uplift(_: Resources) -> Iterator[Row]:
    """The rows pass no judgement: a set that matched would be a calibration, and no test of the model."""
    own, found = observations(), [observations(*each) for each in sampled_sets(SETS)]
    for name, holds in own.items():
        share = sum(each[name] for each in found) / SETS
        yield Row(name, REPORT, "seen", f"{'yes' if holds else 'no'} in the example; in {share:.0%} of sets", told=True)
    misses = [len(each) - sum(each.values()) for each in found]
    for count in range(3):
        yield Row(f"Sets that miss {count} of these", "", "", f"{misses.count(count)} of {SETS}", told=True)
