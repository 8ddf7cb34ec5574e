"""Analyses that evaluate a model many times, or fit one to data."""
