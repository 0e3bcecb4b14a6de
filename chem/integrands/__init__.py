"""ERIs, amplitudes and CCD terms as integrands for the core."""
