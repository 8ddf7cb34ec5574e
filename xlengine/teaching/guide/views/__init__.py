"""The guide's five views. Their words are written here; every figure in them comes from the engine."""
