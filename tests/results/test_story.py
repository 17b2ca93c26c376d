import copy

from mbd.render.film.pacing import key_events
from mbd.results.result import display_units
from mbd.results.story import MAX_EVENTS_TOLD, tell

GROWING_UPLIFTS = [
    event
    for number in range(1, 101)
    for event in (
        {"time": number, "kind": "lift-off", "bearing": 1, "uplift": number / 1000},
        {"time": number + 0.5, "kind": "touchdown", "bearing": 1},
    )
]


def test_a_long_story_tells_the_largest_events_of_every_kind(example):
    result = example("uplift-900")
    summary = copy.deepcopy(result.summary)
    summary["events"] = [*GROWING_UPLIFTS, {"time": 101, "kind": "ring-impact", "surface": 1, "force": 5e3}]
    story = tell(summary, display_units(result))
    assert "by up to 100 mm" in story and "by up to 1 mm" not in story and "Ring 1 is struck" in story
    assert story.count("lifts off") == MAX_EVENTS_TOLD - 1 and "All 201 events" in story


def test_a_film_dwells_on_the_largest_uplift():
    chosen = key_events(GROWING_UPLIFTS, count=2, apart=0.1)
    assert [event["uplift"] for event in chosen if event["kind"] == "lift-off"] == [0.1]
