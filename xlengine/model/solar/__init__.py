"""A solar system that supplies its owner, as in Ortega Diaz and Medina Raigoza (2021)."""
