"""What a study of crystals lists, and how each of its points is computed."""
