"""Products of Bloch waves from their values at a few points, and sums over k as convolutions."""
