"""The interpolated fit on crystals in double-zeta bases. `make fitting` runs it all, in hours."""
