"""What is checked before an integral is called converged."""
