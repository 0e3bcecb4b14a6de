"""Xing and Lin, *Finite-size effects in periodic coupled cluster calculations*."""
