"""Functions on a grid over the cell: their bands and their Coulomb factors."""
