"""The 3D scene: shapes, sections, cameras and the canvas they are drawn on."""
