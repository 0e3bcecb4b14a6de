"""Ye and Berkelbach, *Tight distance-dependent estimators for short-range Coulomb integrals*."""
