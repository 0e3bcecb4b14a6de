"""Bloch waves on a grid over the cell: a reduced basis, and low-rank fits of their products."""
