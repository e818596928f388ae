"""The one decorator that compiles a kernel, and the cache that keeps the result.

numba's own cache looks only at the file of the function that was called, and so serves stale code after an edit
to a callee. Here the cache's folder is named by a hash of every kernel file, and lies outside the package.
"""

import hashlib
import os
import sys
import tempfile
from collections.abc import Callable
from functools import cache
from pathlib import Path
from typing import Any, TypeAlias

import numba
import numpy as np
from numba.core import caching

Struct: TypeAlias = Any  # one element of an array of `record(...)`
Table: TypeAlias = Any  # an array of them
Vector: TypeAlias = Any  # an array of plain numbers


def record(*fields: tuple[Any, ...]) -> np.dtype:
    """A dtype with named fields; np.record keeps `brace.stiffness` working when the JIT is off."""
    assert not any(hasattr(np.record, field[0]) for field in fields), "a field's name is an attribute of np.record"
    return np.dtype((np.record, np.dtype(list(fields), align=True)))


@cache
def fingerprint() -> str:
    """A hash of every kernel file."""
    digest = hashlib.sha256()
    for path in sorted(Path(__file__).parent.rglob("*.py")):
        digest.update(path.name.encode() + path.read_bytes())
    return digest.hexdigest()[:16]


@cache
def cache_folder() -> Path | None:
    """The first writable place for compiled code, or None. It is loaded as code, so it must be the user's own."""
    user = os.getuid() if hasattr(os, "getuid") else None
    chosen = os.environ.get("QUAKE_CACHE_DIR") or os.environ.get("NUMBA_CACHE_DIR")
    home = os.environ.get("XDG_CACHE_HOME") or os.environ.get("LOCALAPPDATA") or os.path.expanduser("~/.cache")  # noqa: PTH111
    shared = Path(tempfile.gettempdir(), f"quake-{user}")
    for root in (*([Path(chosen)] if chosen else []), Path(home, "quake"), shared):
        folder = root / f"kernel-{fingerprint()}-numba{numba.__version__}"
        try:
            root.mkdir(mode=0o700, parents=True, exist_ok=True)
            if root is shared and user not in (None, root.lstat().st_uid):
                continue
            folder.mkdir(exist_ok=True)
        except OSError:
            continue
        if os.access(folder, os.W_OK):
            return folder
    return None


class _Locator(caching._CacheLocator):
    def __init__(self, py_file: str) -> None:
        self._py_file = py_file

    def get_cache_path(self) -> str:
        return str(cache_folder())

    def get_source_stamp(self) -> str:
        return fingerprint()

    def get_disambiguator(self) -> str:
        return "0"

    @classmethod
    def from_function(cls, py_func: Any, py_file: str) -> "_Locator":
        return cls(py_file)


class _Store(caching.CompileResultCacheImpl):
    _locator_classes = [_Locator]


class _Cache(caching.FunctionCache):
    _impl_class = _Store
    announced = False

    def load_overload(self, sig: Any, target_context: Any) -> Any:
        # The base class first imports all of numba's code generators, which only a compile needs.
        try:
            compiled = self._load_overload(sig, target_context)
        except Exception:  # a damaged cache file is a miss
            self.flush()
            compiled = None
        if compiled is None and not _Cache.announced:
            _Cache.announced = True
            print("quake: compiling the solver for this machine (once; under a minute)", file=sys.stderr, flush=True)
        return compiled

    def save_overload(self, sig: Any, data: Any) -> None:
        try:
            super().save_overload(sig, data)
        except OSError:  # a full disk costs a compile next time, not this run
            return


# Kernels allocate nothing, so reference counting is off. There is no fastmath: numba optimises a function again inside
# each caller, and runs whichever copy was loaded first, so the last digit would depend on what the process had done.
_OPTIONS = {"_nrt": False, "error_model": "numpy", "nogil": True}


def kernel(function: Callable[..., Any]) -> Any:
    """Compile a function that Python calls."""
    compiled = numba.njit(no_cfunc_wrapper=True, **_OPTIONS)(function)
    if compiled is not function and cache_folder():
        compiled._cache = _Cache(function)
    return compiled


def inlined(function: Callable[..., Any]) -> Any:
    """An inner function that runs for every element in every iteration, where a call would cost as much as its work."""
    return numba.extending.register_jitable(forceinline=True, **_OPTIONS)(function)


def inner(function: Callable[..., Any]) -> Any:
    """Compile a function that only other kernels call: it needs no Python wrapper and no cache of its own."""
    return numba.extending.register_jitable(**_OPTIONS)(function)


def spliced(function: Callable[..., Any]) -> Any:
    """An inner function that is pasted into its one caller. numba optimises all callees again at each level of
    calls, so a level less near the top shortens the first compile by seconds."""
    return numba.njit(inline="always", **_OPTIONS)(function)
