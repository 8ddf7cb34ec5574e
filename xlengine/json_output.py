"""Figures as JSON takes them."""

import math
from typing import Any


def json_ready(value: Any) -> Any:
    """A value, with its dicts and lists, in which a number that does not exist is None and no zero is negative."""
    if isinstance(value, float):
        return value + 0 if math.isfinite(value) else None
    if isinstance(value, dict):
        return {key: json_ready(inner) for key, inner in value.items()}
    return [json_ready(inner) for inner in value] if isinstance(value, list) else value
