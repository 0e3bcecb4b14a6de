"""From a formula or a bare function to an integrand that knows its singularities."""
