"""Compiling on a second core what a first run is about to need.

Numba compiles one kernel at a time, when it is first called. A plan names the kernels that follow
a certain one, and a process of its own puts them in the cache meanwhile. Nobody waits for that
process, so a plan that is wrong, or a process that fails, costs only the time that it would save.
"""

import atexit
import contextlib
import gc
import os
import pickle
import pkgutil
import subprocess
import sys
from collections.abc import Mapping, Sequence
from typing import Any

from numba.core import types

from gravexp.threads import available_cores

Plan = Sequence[tuple[str, str]]
"""Kernels, as `module.name`, and their arguments' types as numba writes them. A named tuple goes
by the name of its class, and has the type that it has among the first kernel's arguments."""

_plans: dict[str, Plan] = {}


def expect(plans: Mapping[str, Plan]) -> None:
    """Follow each plan as soon as the kernel that it is listed under has to be compiled."""
    _plans.update(plans)


def follow_plan(kernel: str, arguments: Sequence[types.Type]) -> "subprocess.Popen[bytes] | None":
    """Start on the kernel's plan, if it has one and there is a core to spare."""
    plan = _plans.pop(kernel, None)
    if not plan or available_cores() < 2 or getattr(sys, "frozen", False):
        return None
    command = [sys.executable, "-P", "-c", f"import {__name__} as ahead; ahead._compile_given()"]
    environment = os.environ | {"PYTHONPATH": os.pathsep.join(map(str, sys.path))}
    silent: dict[str, Any] = {"stdout": subprocess.DEVNULL, "stderr": subprocess.DEVNULL}
    try:
        helper = subprocess.Popen(command, stdin=subprocess.PIPE, env=environment, **silent)
        atexit.register(_end, helper)
        assert helper.stdin
        with helper.stdin as pipe:
            pickle.dump((plan, tuple(arguments)), pipe)
    except OSError:
        return None
    return helper


def _compile_given() -> None:
    gc.disable()  # sweeping the compiler's objects takes a fifth of its time
    plan, known = pickle.load(sys.stdin.buffer)
    tuples = {kind.instance_class.__name__: kind for kind in known if hasattr(kind, "fields")}
    for name, arguments in plan:
        with contextlib.suppress(Exception):
            pkgutil.resolve_name(name).compile(eval(f"({arguments},)", vars(types) | tuples))


def _end(helper: "subprocess.Popen[bytes]") -> None:
    helper.kill()
    helper.wait()
