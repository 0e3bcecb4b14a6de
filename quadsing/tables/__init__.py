"""Reading any code's table of values on meshes, as people save it."""
