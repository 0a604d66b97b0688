"""The value of a MATLAB expression of constants, such as `135/sqrt(3)`, without running it."""

import ast
import math
import operator
import re
from collections.abc import Callable, Mapping
from typing import Any

_LONGEST = 200
_TOKEN = re.compile(
    r"(?P<number>(\d+\.?\d*|\.\d+)([eE][-+]?\d+)?)|(?P<name>[A-Za-z][\w.]*)"
    r"|[=~!<>]=|&&|\|\||[-+*/^()<>~!]|(?P<other>\S)",
    re.ASCII,
)
_CONSTANTS = {"pi": math.pi, "true": 1.0, "false": 0.0, "Inf": math.inf, "inf": math.inf}
_IN_PYTHON = {"^": "**", "~=": "!=", "&&": "and", "||": "or", "~": "~", "!": "~"}
_OPERATORS: dict[type, Callable[..., Any]] = {
    ast.Add: operator.add, ast.Sub: operator.sub, ast.Mult: operator.mul, ast.Div: operator.truediv,
    ast.Pow: math.pow, ast.USub: operator.neg, ast.UAdd: operator.pos, ast.Invert: operator.not_,
    ast.Eq: operator.eq, ast.NotEq: operator.ne, ast.Lt: operator.lt, ast.LtE: operator.le,
    ast.Gt: operator.gt, ast.GtE: operator.ge, ast.And: all, ast.Or: any,
}  # fmt: skip


def constant(text: str, known: Mapping[str, float]) -> float | None:
    """None unless the expression holds only numbers, `known` variables and arithmetic."""
    # MATLAB reads a^b^c from the left, and Python from the right.
    if len(text) > _LONGEST or text.count("^") > 1:
        return None
    values = {**_CONSTANTS, **known}
    try:
        python = " ".join(_translated(token, values) for token in _TOKEN.finditer(text))
        return _value(ast.parse(python, mode="eval").body)
    except (SyntaxError, ValueError, LookupError, ArithmeticError):
        return None


def _translated(token: re.Match[str], values: Mapping[str, float]) -> str:
    if token["other"]:
        raise ValueError(token[0])
    if token["number"] or (token["name"] and token[0] != "sqrt"):
        value = float(token[0]) if token["number"] else values[token[0]]
        return f"({value!r})".replace("inf", "1e999")
    return _IN_PYTHON.get(token[0], token[0])


def _value(node: ast.expr) -> float:
    match node:
        case ast.Constant(value=float(number)):
            return number
        case ast.UnaryOp(op=op, operand=operand):
            return float(_OPERATORS[type(op)](_value(operand)))
        case ast.BinOp(left=left, op=op, right=right):
            return float(_OPERATORS[type(op)](_value(left), _value(right)))
        case ast.Compare(left=left, ops=[comparison], comparators=[right]):
            return float(_OPERATORS[type(comparison)](_value(left), _value(right)))
        case ast.BoolOp(op=logic, values=terms):
            return float(_OPERATORS[type(logic)](map(_value, terms)))
        case ast.Call(func=ast.Name(id="sqrt"), args=[argument]):
            return math.sqrt(_value(argument))
    raise ValueError("not arithmetic")
