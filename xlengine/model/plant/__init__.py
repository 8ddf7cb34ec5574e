"""A generator that sells its energy, month by month: hydro, or utility solar or wind."""
