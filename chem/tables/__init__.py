"""Reading any code's table of meshes and energies, as people save it."""
