"""The frame of the `quadsing` command, and the core's sub-commands."""
