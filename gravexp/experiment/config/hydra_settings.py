"""What to use here in place of Hydra's own settings, which would load code."""

import re

from gravexp.errors import InputError

_INSTEAD = {
    "launcher": "Trials run on all cores, or on workers=N of them. For a cluster, give "
    "executor=dask and executor.address=tcp://HOST:PORT; dask-jobqueue starts one on SLURM.",
    "sweeper": "With -m, or under a `sweep:` key, every combination of a,b,c or "
    "range(start,stop,step) is run. To optimise, call gravexp.run from a library such as Optuna.",
    "searchpath": "Name a folder of your own groups with --config-dir.",
    "mode": "For a sweep use -m or a `sweep:` key.",
}
_OTHERWISE = "For a sweep use -m or a `sweep:` key; for the output folders, --db and --out."


def refuse_hydra_setting(key: str, value: object = None) -> None:
    """Raise if the key is `hydra`, or within it, as `hydra/launcher` and `hydra.run.dir` are."""
    root, *parts = re.split(r"[./]", key)
    if root == "hydra":
        topics = [*parts, *(value if isinstance(value, dict) else ())]
        instead = next((_INSTEAD[topic] for topic in topics if topic in _INSTEAD), _OTHERWISE)
        raise InputError(
            f"{key}: not allowed, since a config only sets values and never loads code. {instead}"
        )
