"""The mean of A(x1) B(x2) C(x2 ± x1), at the cost of one variable."""
