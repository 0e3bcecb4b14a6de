"""Tensor equations that conserve momentum on a mesh: declared, planned, evaluated and solved."""
