"""Iterated adaptive integration: peaks, jumps and singularities wherever they lie."""
