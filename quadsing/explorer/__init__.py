"""Four views of an integrand, redrawn as controls move."""
