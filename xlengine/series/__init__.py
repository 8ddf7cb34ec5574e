"""Hourly and daily files, and the monthly bill of a self-generator.

`settlement`, `balance` and `shapes` need only numpy. The modules that read files load pandas.
"""
