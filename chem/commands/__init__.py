"""The sub-commands `converge`, `extrapolate` and `run`."""
