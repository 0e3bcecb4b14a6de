"""What every figure shares: its data, its claim, discovery, files and the gallery."""
