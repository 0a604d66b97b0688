"""Numba's compiler, with its cache wherever one can be kept."""

from collections.abc import Callable
from typing import Any

from numba import njit


def compiled(**options: Any) -> Callable[[Callable[..., Any]], Any]:
    """`numba.njit`, cached. With no folder that it can write to, it compiles in every process."""

    def decorate(function: Callable[..., Any]) -> Any:
        try:
            return njit(cache=True, **options)(function)
        except RuntimeError:
            return njit(**options)(function)

    return decorate


# Loops that allocate nothing, and that C never calls, compile in half the time without support for
# either. Division by zero is left to IEEE's rules, which spares a test before each one.
_LEAN: dict[str, Any] = {"_nrt": False, "no_cfunc_wrapper": True, "error_model": "numpy"}


def loops(**options: Any) -> Callable[[Callable[..., Any]], Any]:
    """`compiled`, for loops over arrays that the caller provides. Other threads run meanwhile."""
    return compiled(nogil=True, **_LEAN, **options)


def inner_loops(**options: Any) -> Callable[[Callable[..., Any]], Any]:
    """For a function that only `loops` in the same file call. It is cached as a part of them."""
    options["no_cpython_wrapper"] = True
    return njit(**_LEAN, **options)
