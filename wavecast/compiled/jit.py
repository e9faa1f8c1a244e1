"""The decorators for compiled code, and its cache on disk."""

import hashlib
import logging
import os
import tempfile
from collections.abc import Callable
from functools import cache
from pathlib import Path
from typing import Any

import numba
from numba.core import event
from numba.core.caching import FunctionCache
from numba.core.runtime import rtsys

log = logging.getLogger(__name__)

_PACKAGE = Path(__file__).parent.parent

# numba notices a change to a kernel's own file only. Kernels also compile in code and constants
# from these files, so their contents name the cache folder.
_SHARED_SOURCES = (
    "compiled/jit.py",
    "compiled/simd.py",
    "compiled/vectormath.py",
    "domain/block.py",
    "domain/constants.py",
    "physics/lane_sums.py",
    "physics/tail.py",
    "physics/wave_stress.py",
    "physics/balance.py",
    "solvers/kinematics.py",
    "solvers/quickest.py",
    "solvers/spectral_system.py",
    "solvers/stencil.py",
)

# Fused multiply-add is the only liberty taken: sums keep their order and NaN stays NaN.
_OPTIONS: dict[str, Any] = {"nogil": True, "error_model": "numpy", "fastmath": {"contract"}}


@cache
def _cache_folder() -> Path | None:
    """The first writable place of: NUMBA_CACHE_DIR, the package, the user's cache."""
    digest = hashlib.sha256(b"".join((_PACKAGE / name).read_bytes() for name in _SHARED_SOURCES))
    user_cache = os.environ.get("XDG_CACHE_HOME") or os.path.expanduser("~/.cache")  # noqa: PTH111
    for parent in (numba.config.CACHE_DIR, _PACKAGE / "__pycache__", Path(user_cache, "wavecast")):
        if not parent:
            continue
        folder = Path(parent, f"kernels-{digest.hexdigest()[:12]}")
        try:
            folder.mkdir(parents=True, exist_ok=True)
            tempfile.TemporaryFile(dir=folder).close()
        except OSError:
            continue
        return folder
    log.warning("No folder can hold compiled code, so each run compiles. Set NUMBA_CACHE_DIR.")
    return None


class _QuickCache(FunctionCache):
    """numba's cache readies the whole compiler before it loads anything, which takes 0.3 s.

    Machine code needs only the runtime. If anything is compiled, the compiler readies itself.
    """

    def load_overload(self, signature: Any, context: Any) -> Any:
        rtsys.initialize(context)
        return super().load_overload(signature, _AlreadyRefreshed(context))


class _AlreadyRefreshed:
    def __init__(self, context: Any) -> None:
        self._context = context

    def refresh(self) -> None:
        """Nothing to do."""

    def __getattr__(self, name: str) -> Any:
        return getattr(self._context, name)


def kernel(function: Callable[..., Any]) -> Callable[..., Any]:
    """Compile a function on its first call. It runs without the GIL and is cached on disk."""
    folder = _cache_folder()
    before = numba.config.CACHE_DIR
    numba.config.CACHE_DIR = str(folder or "")
    try:
        compiled = numba.njit(**_OPTIONS)(function)
        if folder and not numba.config.DISABLE_JIT:
            compiled._cache = _QuickCache(function)
        return compiled
    finally:
        numba.config.CACHE_DIR = before


def inline(function: Callable[..., Any]) -> Callable[..., Any]:
    """Compile a helper into the kernels that call it, so that their loops still vectorise.

    It cannot allocate, and in return counts no references to the arrays that it is given.
    """
    return numba.njit(forceinline=True, no_cpython_wrapper=True, _nrt=False, **_OPTIONS)(function)


class _CompileNotice(event.Listener):
    """Explains the wait, once, when a kernel is not in the cache."""

    given = False

    def on_start(self, started: Any) -> None:
        ours = started.data["dispatcher"].py_func.__module__.startswith("wavecast.")
        if ours and not self.given:
            self.given = True
            log.info("Compiling the model for this machine. Later runs reuse the result.")

    def on_end(self, ended: Any) -> None:
        """Nothing to say."""


event.register("numba:compile", _CompileNotice())
