"""Sweeps over systems, settings and meshes that resume, here or on a cluster."""
