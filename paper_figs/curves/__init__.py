"""The curves that the figures of more than one paper show."""
