"""Shortening a formula to what one project needs of it.

A part is cut when the whole gives the same numbers without it, in every row that is asked and in many scenarios
around the project. That drops dead branches, zero terms, flags and caps that never bind, with no rule for each.
"""

from collections.abc import Callable, Iterator

from xlengine.teaching.terms import COLUMNS_READ, Term, operation_of, parts

_ONLY_AS_A_WHOLE = {*COLUMNS_READ, "sum"}


def pruned(term: Term, holds: Callable[[Term], bool], is_plain: Callable[[Term, int], bool], kept: set[str]) -> Term:
    """`holds` says whether a formula still gives the right numbers, and `is_plain` whether a part is always 0 or 1.

    The factors in `kept` stay although they are 1, such as a loan for 100% of the investment.
    """

    def shorter(part: Term) -> Iterator[Term]:
        if isinstance(part, int) or part in kept:
            return
        yield from (number for number in (0, 1) if is_plain(part, number))
        if not isinstance(part, tuple):
            return
        operation, *arguments = part
        if operation not in _ONLY_AS_A_WHOLE and not (operation == "*" and kept.intersection(arguments)):
            yield from arguments
            for argument in arguments:
                if operation == "-" == operation_of(argument):
                    yield argument[2]
            if operation in ("min", "max") and len(arguments) > 2:
                yield from ((*part[:position], *part[position + 1 :]) for position in range(1, len(part)))
        for position in range(1 + COLUMNS_READ.get(operation, 0), len(part)):
            yield from ((*part[:position], option, *part[position + 1 :]) for option in shorter(part[position]))

    term = tidied(term)
    while (found := next(filter(holds, map(tidied, shorter(term))), None)) is not None:
        term = found
    return term


def tidied(term: Term) -> Term:
    """The same formula as a person would write it."""
    if not isinstance(term, tuple):
        return term
    term = (term[0], *map(tidied, term[1:]))
    match term:
        case ("*", 0, _) | ("*", _, 0) | ("/", 0, _) | ("negative", 0) | ("sum", 0):
            return 0
        case ("+", 0, a) | ("+", a, 0) | ("-", a, 0) | ("*", 1, a) | ("*", a, 1) | ("/", a, 1) | ("^", a, 1):
            return a
        case ("negative", ("negative", a)):
            return a
        case ("-", 0, a):
            return tidied(("negative", a))
        case ("-", a, ("negative", b)):
            return ("+", a, b)
        case ("+", a, ("negative", b)) | ("+", ("negative", b), a):
            return ("-", a, b)
        case ("*", a, ("/", 1, b)) | ("*", ("/", 1, b), a):
            return ("/", a, b)
        case ("^", a, ("negative", b)):
            return ("/", 1, ("^", a, b))
        case ("^", ("^", a, ("/", 1, b)), c):
            return ("^", a, ("/", c, b))
        case ("-", a, b) if (rest := _without_addend(a, b)) is not None:
            return tidied(rest)
        case ("+" | "*" as sign, a, (inner, b, c)) if inner == sign:
            return tidied((sign, (sign, a, b), c))
    return term


def _without_addend(term: Term, addend: Term) -> Term | None:
    if term == addend:
        return 0
    match term:
        case ("+", a, b) if b == addend:
            return a
        case ("+" | "-" as sign, a, b) if (rest := _without_addend(a, addend)) is not None:
            return (sign, rest, b)
    return None


def is_arithmetic(term: Term, operations: tuple[str, ...]) -> bool:
    return all(part[0] in operations for part in parts(term) if isinstance(part, tuple))
