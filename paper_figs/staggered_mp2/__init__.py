"""Xing, Li and Lin, *Staggered mesh method for correlation energy calculations of solids*: MP2."""
