"""Results as coloured solids in the survey frame, and the mesh files that show them."""
