"""Finite-size corrections beyond the Madelung constant."""
