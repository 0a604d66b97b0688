"""Which statements of a MATLAB case would run, as far as its constants decide."""

import re
from collections.abc import Iterable, Iterator
from dataclasses import dataclass

from wildfire.io.grids.arithmetic import constant

_KEYWORD = re.compile(
    r"(if|elseif|else|for|parfor|while|switch|try|end(if|for|while|switch|_try_catch)?|return)\b"
    r"(?!\s*=[^=])(.*)",
    re.DOTALL,
)
_DEEPEST = 100


@dataclass
class _Block:
    runs: bool | None  # None if only MATLAB could say
    has_run: bool | None  # any branch of this `if`, so far


def reachable(
    statements: Iterable[tuple[int, str]], known: dict[str, float]
) -> Iterator[tuple[int, str, bool]]:
    """Each statement that may run, with its line and whether it certainly runs, once.

    The caller keeps `known`, the variables that hold constants, up to date as it goes.
    """
    blocks: list[_Block] = []
    may_have_returned = False
    for line, statement in statements:
        states = {block.runs for block in blocks[:_DEEPEST]}
        keyword = _KEYWORD.match(statement)
        word, rest = (keyword[1], keyword[3].strip()) if keyword else ("", statement)
        if word == "return" and states <= {True}:
            return
        may_have_returned |= word == "return" and False not in states
        if word == "if":
            runs = _truth(rest, known)
            blocks.append(_Block(runs, runs))
        elif word in ("elseif", "else") and blocks:
            _next_branch(blocks[-1], _truth(rest, known) if word == "elseif" else True)
        elif word.startswith("end"):
            del blocks[-1:]
        elif word in ("for", "parfor", "while", "switch", "try"):
            blocks.append(_Block(None, None))
            if False not in states:
                known.clear()  # a loop's later rounds may see other values
        states = {block.runs for block in blocks[:_DEEPEST]}
        # What follows a keyword on its line may hold a statement too.
        if rest and False not in states:
            is_certain = states <= {True} and len(blocks) <= _DEEPEST and not may_have_returned
            yield line, rest, is_certain


def _truth(condition: str, known: dict[str, float]) -> bool | None:
    value = constant(condition, known)
    return None if value is None else bool(value)


def _next_branch(block: _Block, condition: bool | None) -> None:
    if block.has_run or condition is False:
        block.runs = False
    else:
        block.runs = condition if block.has_run is False else None
        block.has_run = condition
