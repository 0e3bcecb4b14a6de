"""Where cells come from: the papers' crystals, and users' files."""
