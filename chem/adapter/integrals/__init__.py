"""The Fock operator and the Coulomb factors of a basis, by density fitting or by FFT."""
