"""What an analysis gives back: histories, events, a verdict, and their files."""
