"""Compiled kernels on disk, one file for each fingerprint.

Numba's own cache watches only the file of the kernel that Python called, and so serves stale code
after a change to one that it calls. A file here is never out of date: it is found or it is not.
"""

import contextlib
import functools
import logging
import os
import pickle
import sys
from pathlib import Path
from typing import Any

import llvmlite
import numba
from numba.core import sigutils
from numba.core.caching import CompileResultCacheImpl, NullCache
from numba.core.runtime import rtsys
from numba.core.serialize import dumps

from gravexp.atomic import write_whole
from gravexp.jit.ahead import follow_plan
from gravexp.jit.fingerprint import fingerprint
from gravexp.jit.linking import subroutines_of

_log = logging.getLogger("gravexp.jit")
_FORMAT = 2
_KEPT = 16
"""Files for each kernel: enough for its signatures, on a few machines or branches."""


class KernelCache(NullCache):
    """Lies where numba's would: in `$NUMBA_CACHE_DIR`, beside the source, or in the user's cache.

    A folder that cannot be written to and a damaged file cost only the time to compile.
    """

    def __init__(self, kernel: Any) -> None:
        self._kernel = kernel
        self._name = f"{kernel.__module__}.{kernel.__name__}"

    def load_overload(self, sig: Any, target_context: Any) -> Any:
        try:
            is_subroutine, subroutines, payload = pickle.loads(self._file(sig).read_bytes())
        except Exception:  # unpickling a damaged file may raise anything
            _announce()
            with contextlib.suppress(OSError):
                if self._numbas:  # without a folder, nothing could be handed over
                    follow_plan(self._name, sigutils.normalize_signature(sig)[0])
            return None
        # Numba would load all that it can compile, which takes longer than a short run.
        rtsys.initialize(target_context)
        for code in subroutines:
            _load(target_context.codegen(), code)
        result = self._numbas.rebuild(target_context, payload)
        vars(result.library).update(is_subroutine=is_subroutine, subroutines=subroutines)
        return result

    def save_overload(self, sig: Any, cres: Any) -> None:
        with contextlib.suppress(OSError):
            file = self._file(sig)
            if self._numbas.check_cachable(cres):
                links = getattr(cres.library, "is_subroutine", False), subroutines_of(cres.library)
                write_whole(file, dumps((*links, self._numbas.reduce(cres))))
                versions = sorted(file.parent.glob(f"{self._name}-*.nbc"), key=os.path.getmtime)
                for old in versions[:-_KEPT]:
                    old.unlink()

    @functools.cached_property
    def _numbas(self) -> Any:
        try:
            return CompileResultCacheImpl(self._kernel.py_func)
        except RuntimeError as error:
            raise OSError("no folder for the cache can be written to") from error

    def _file(self, sig: Any) -> Path:
        folder = Path(self._numbas.locator.get_cache_path())
        config: Any = numba.config
        if config.CACHE_DIR and folder.parent == Path(config.CACHE_DIR):
            folder = folder.parent / "gravexp"  # shared by all installs and checkouts
        tools = sys.implementation.cache_tag, numba.__version__, llvmlite.__version__
        machine = self._kernel.targetctx.codegen().magic_tuple()
        switches = config.BOUNDSCHECK, int(config.OPT)
        arguments = sigutils.normalize_signature(sig)[0]
        digest = fingerprint(self._kernel, arguments, (_FORMAT, tools, machine, switches))
        return folder / f"{self._name}-{digest}.nbc"


@functools.cache
def _load(codegen: Any, code: Any) -> Any:
    """Once, and kept for as long as the kernels that call it."""
    return codegen.unserialize_library(code)


@functools.cache
def _announce() -> None:
    _log.info("Compiling for this machine, which takes up to half a minute. Later runs skip this.")
