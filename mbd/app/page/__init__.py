"""What the browser loads. These are plain modules, with no build step."""
