"""Animations and stills: 3D views, captions and plots on one sheet."""
