"""Numba's compiler, with its cache wherever one can be kept."""

import contextlib
import hashlib
import io
from collections.abc import Callable, Iterator
from pathlib import Path
from typing import Any

from numba import njit
from numba.core.caching import IndexDataCacheFile

_SEAL_BYTES = hashlib.sha256().digest_size


def compiled(**options: Any) -> Callable[[Callable[..., Any]], Any]:
    """`numba.njit`, cached. With no folder that it can write to, it compiles in every process."""

    def decorate(function: Callable[..., Any]) -> Any:
        try:
            kernel = njit(cache=True, **options)(function)
        except RuntimeError:
            return njit(**options)(function)
        with contextlib.suppress(AttributeError):  # numba is switched off, or built otherwise
            kernel._cache._cache_file.__class__ = _SealedCacheFiles
        return kernel

    return decorate


class _SealedCacheFiles(IndexDataCacheFile):
    """Each file ends in its own hash, and one that does not counts as missing.

    Numba itself would raise on a damaged file in every run, or would run damaged machine code.
    """

    def _load_index(self) -> Any:
        return super()._load_index() if _is_sound(self._index_path) else {}

    def _load_data(self, name: str) -> Any:
        return super()._load_data(name) if _is_sound(self._data_path(name)) else None

    @contextlib.contextmanager
    def _open_for_write(self, filepath: str) -> Iterator[io.BytesIO]:
        content = io.BytesIO()
        yield content
        # A full disk costs time, not the answer.
        with contextlib.suppress(OSError), super()._open_for_write(filepath) as file:
            file.write(content.getvalue() + hashlib.sha256(content.getvalue()).digest())


def _is_sound(path: str) -> bool:
    try:
        sealed = Path(path).read_bytes()
    except OSError:
        return False
    return sealed[-_SEAL_BYTES:] == hashlib.sha256(sealed[:-_SEAL_BYTES]).digest()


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
