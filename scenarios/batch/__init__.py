"""Many analyses at once: screening a building's bearings, and sweeping a scenario's keys."""
