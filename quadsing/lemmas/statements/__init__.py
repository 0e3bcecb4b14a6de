"""Checks of whole statements: prefactors, remarks, auxiliary lemmas and counter-examples."""
