"""The homogeneous terms of an integrand at a singular point, and the error that they predict."""
