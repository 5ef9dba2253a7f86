"""Fuzzy sets written as text: `trapezoid(0, 1000, 2000, 4000) and not interval(1400, 1600)`."""

import ast
import math

from gravexp.errors import InputError
from gravexp.surfaces.fuzzy import And, Bell, FuzzySet, Not, Or, Trapezoid

_LONGEST = 1000
_SHAPES = {
    "interval": ("least", "greatest"),
    "triangle": ("least", "best", "greatest"),
    "trapezoid": ("least", "best from", "best to", "greatest"),
    "bell": ("centre", "spread"),
}


def parse_prior(text: str) -> FuzzySet:
    """The set that an expression describes. The text is only parsed, never run."""
    if len(text) > _LONGEST:
        raise InputError(f"a prior may have at most {_LONGEST} characters")
    try:
        return _fuzzy_set(
            ast.parse(" ".join(text.replace("−", "-").lower().split()), mode="eval").body
        )
    except (SyntaxError, RecursionError, OverflowError, UnicodeError):
        raise _not_a_prior(text) from None


def _fuzzy_set(node: ast.expr) -> FuzzySet:
    match node:
        case ast.BoolOp(op=operator, values=parts):
            return (And if isinstance(operator, ast.And) else Or)(tuple(map(_fuzzy_set, parts)))
        case ast.UnaryOp(op=ast.Not(), operand=part):
            return Not(_fuzzy_set(part))
        case ast.Call(func=ast.Name(id=name), args=arguments, keywords=[]) if name in _SHAPES:
            return _shape(name, [_number(argument) for argument in arguments])
    raise _not_a_prior(ast.unparse(node))


def _shape(name: str, numbers: list[float]) -> FuzzySet:
    if len(numbers) != len(_SHAPES[name]):
        raise InputError(f"write {_usage(name)}, with {len(_SHAPES[name])} numbers")
    if name == "bell":
        if numbers[1] <= 0:
            raise InputError(f"the spread in {_usage(name)} must be above zero")
        return Bell(*numbers)
    if numbers != sorted(numbers) or numbers[0] == numbers[-1]:
        raise InputError(f"the numbers in {_usage(name)} must rise; to fix a value, give it alone")
    best = numbers[1:-1] or numbers
    return Trapezoid(numbers[0], best[0], best[-1], numbers[-1])


def _number(node: ast.expr) -> float:
    match node:
        case ast.Constant(value=int(value) | float(value)) if math.isfinite(value):
            return float(value)
        case ast.UnaryOp(op=ast.USub() | ast.UAdd() as sign, operand=operand):
            return -_number(operand) if isinstance(sign, ast.USub) else _number(operand)
    raise InputError(f"{ast.unparse(node)!r} is not a finite number")


def _usage(name: str) -> str:
    return f"{name}({', '.join(_SHAPES[name])})"


def _not_a_prior(text: str) -> InputError:
    return InputError(
        f"{text!r} is not a prior; give a number, or join {', '.join(map(_usage, _SHAPES))} "
        "with and, or, not"
    )
