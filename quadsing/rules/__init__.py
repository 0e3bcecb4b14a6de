"""Quadrature rules: plain, subtracted and corrected."""
