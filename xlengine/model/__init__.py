"""Inputs and lines. The model knows no cells and no files."""
