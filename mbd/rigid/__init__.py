"""The rigid-body model: every part moves freely in 3D, and meets the others through contact."""
