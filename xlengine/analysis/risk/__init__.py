"""Sensitivity, two-way tables and simulation: the same model, evaluated on many scenarios at once."""
