"""References in A1 notation."""

import re
from functools import cache

from xlengine.formula.excel import Address

_RANGE = re.compile(r"=?(?:'(.+)'|([^'!]+))!\$?([A-Z]{1,3})\$?(\d+)(?::\$?[A-Z]{1,3}\$?(\d+))?")


@cache
def column_number(letters: str) -> int:
    number = 0
    for letter in letters.upper():
        number = number * 26 + ord(letter) - ord("A") + 1
    return number - 1


def address_of(reference: str) -> Address | None:
    """The first column of a range such as `'Mi hoja'!$C$7:$C$9`. None for a formula, a constant or #REF!."""
    found = _RANGE.fullmatch(reference.strip())
    if found is None:
        return None
    first, last = int(found[4]), int(found[5] or found[4])
    return Address(found[2] or found[1].replace("''", "'"), first - 1, column_number(found[3]), last - first + 1)
