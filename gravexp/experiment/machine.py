"""What the machine can hold."""

from contextlib import suppress
from pathlib import Path


def machine_memory() -> int:
    """In bytes: what is installed, or a container's limit if that is less."""
    import psutil

    limits = [psutil.virtual_memory().total]
    for path in ("/sys/fs/cgroup/memory.max", "/sys/fs/cgroup/memory/memory.limit_in_bytes"):
        with suppress(OSError, ValueError):
            limits.append(int(Path(path).read_text()))
    return min(limits)
