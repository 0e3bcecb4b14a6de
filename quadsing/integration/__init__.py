"""Choosing rules and meshes until a tolerance is met."""
