"""What a study says about uncertainty: its input sheets, their notation, and the plan read from them."""
