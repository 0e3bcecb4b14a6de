"""The sub-commands `reproduce` and `figures`."""
