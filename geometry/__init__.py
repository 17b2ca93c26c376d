"""Bearing dimensions, part profiles, meshes and mass properties. SI, z up."""
