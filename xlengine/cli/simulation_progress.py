"""The progress of a simulation, on standard error and only once it is taking a while."""

import sys
import time

import click

from xlengine.text import Language, Text
from xlengine.units import NO_UNIT

_WORDS = Text(
    "Simulando: {done} de {total} escenarios ({share:.0%})", "Simulating: {done} of {total} scenarios ({share:.0%})"
)
PATIENCE = 1.0


class SimulationProgress:
    """A terminal gets one line that is written over; a log gets a new one now and then."""

    def __init__(self, language: Language) -> None:
        self._language, self._live = language, sys.stderr.isatty()
        self._due, self._shown = time.monotonic() + PATIENCE, False

    def __call__(self, done: int, total: int) -> None:
        finished = done == total
        if not (self._shown if finished else time.monotonic() >= self._due):
            return
        words = _WORDS.format(done=NO_UNIT.shown(done), total=NO_UNIT.shown(total), share=done / total)
        click.echo("\r" * self._live + words.of(self._language), err=True, nl=finished or not self._live)
        self._due = time.monotonic() + (0.1 if self._live and not finished else 2 * PATIENCE)
        self._shown = not finished
