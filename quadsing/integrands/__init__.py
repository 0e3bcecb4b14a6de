"""Periodic functions that declare their singularities."""
