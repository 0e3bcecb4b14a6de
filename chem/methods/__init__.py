"""Exchange and correlation energies on a k-point mesh."""
