"""Sweeps over systems, methods and meshes that resume, here or on a cluster."""
