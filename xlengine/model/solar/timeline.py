"""The solar model's years: the investment in year 0, and operation from year 1."""

from xlengine.model.blocks.views import Clock
from xlengine.model.blocks.years import Years

YEARS = Years()
CLOCK = Clock(YEARS.keys, YEARS.period, YEARS.last)
yearly = YEARS.axis.line
