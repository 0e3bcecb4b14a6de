"""The error lemmas, their witnesses and their checks."""
