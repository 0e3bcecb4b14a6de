"""Energies over a series of meshes: predicted rates and the thermodynamic limit."""
