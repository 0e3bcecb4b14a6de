"""What `quadsing reproduce` claims, and its report."""
