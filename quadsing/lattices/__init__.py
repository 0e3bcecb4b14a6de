"""Meshes, lattices and sums over lattices."""
