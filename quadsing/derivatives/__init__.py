"""Derivatives near a singular point: bounds and measured orders."""
