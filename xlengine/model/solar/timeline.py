"""The solar model's years: the investment in year 0, and operation from year 1."""

from xlengine.model.core.timeline import Years
from xlengine.model.reports.indicators import Clock

YEARS = Years()
CLOCK = Clock(YEARS.keys, YEARS.period, YEARS.last)
yearly = YEARS.axis.line
