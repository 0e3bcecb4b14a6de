"""A Gaussian basis under the interpolative fit of `quadsing.fitting`."""
