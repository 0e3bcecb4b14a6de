"""Xing and Lin, *Inverse volume scaling of finite-size error in periodic coupled cluster*."""
