"""Crystals, as sources of orbital energies and Coulomb factors."""
