"""Users' files as grids of plain values. Nothing here knows what the values mean."""
