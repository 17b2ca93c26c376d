"""What the user hands in: scenario files, units, presets, examples and records."""
