"""A costly function with poles like 1/|x|², as a short formula that JAX can differentiate."""
