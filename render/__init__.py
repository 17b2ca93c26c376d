"""What the user looks at: scenes, animations and plots."""
