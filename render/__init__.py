"""What the user looks at: scenes, video, the viewer, plots, reports and footage. It reads only a `Result`."""
