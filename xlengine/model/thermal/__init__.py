"""A coal or gas plant, year by year: equations 1 to 13 of Ramírez-Quintero, Martínez-Ruiz and Manotas-Duque (2024)."""
