"""Xing and Lin, *Staggered mesh method for correlation energy calculations of solids*: RPA."""
