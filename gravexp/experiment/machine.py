"""What the machine can hold."""

import sys
from collections.abc import Iterator
from contextlib import suppress
from pathlib import Path

_CGROUPS = Path("/sys/fs/cgroup")
_MEMBERSHIP = Path("/proc/self/cgroup")


def machine_memory() -> int:
    """In bytes: what is installed, or less under `ulimit`, in a container or in a cluster's job."""
    import psutil

    return min([psutil.virtual_memory().total, *_cgroup_limits(), *_process_limits()])


def _cgroup_limits() -> Iterator[int]:
    """Those of the process's own group and of each above it, in either version of cgroups."""
    own = {"": "/", "memory": "/"}
    with suppress(OSError):
        for line in _MEMBERSHIP.read_text().splitlines():
            _, controllers, path = line.split(":", 2)
            own |= dict.fromkeys(controllers.split(","), path)
    for controller, name in (("", "memory.max"), ("memory", "memory.limit_in_bytes")):
        group = Path(own[controller].lstrip("/"))
        for folder in (group, *group.parents):
            with suppress(OSError, ValueError):
                yield int((_CGROUPS / controller / folder / name).read_text())


def _process_limits() -> Iterator[int]:
    """`ulimit -v` also counts what libraries have mapped and never use."""
    if sys.platform == "win32":
        return
    import resource

    import psutil

    for kind in (resource.RLIMIT_AS, resource.RLIMIT_DATA):
        if (limit := resource.getrlimit(kind)[0]) != resource.RLIM_INFINITY:
            held = psutil.Process().memory_info()
            mapped = held.vms if kind == resource.RLIMIT_AS else getattr(held, "data", held.rss)
            yield max(limit - max(mapped - held.rss, 0), 0)
