"""A job as it travels to another process, together with the user's plug-ins that it needs."""

import io
import marshal
import pickle
import sys
from collections.abc import Mapping
from contextlib import ExitStack
from dataclasses import dataclass
from functools import lru_cache
from types import CodeType
from typing import Any

import cloudpickle

from gravexp.errors import InputError
from gravexp.experiment.job import Job
from gravexp.plugins.registry import REGISTRIES, Plugin


@dataclass(frozen=True)
class Parcel:
    config: dict[str, Any]
    files: Mapping[str, bytes]
    plugins: bytes

    @classmethod
    def of(cls, job: Job) -> "Parcel":
        return cls(job.config, job.files, _pickled(tuple(job.users_plugins)))

    def open(self) -> Job:
        """Register its plug-ins here, in place of any of the same names."""
        for plugin in _unpickled(self.plugins):
            REGISTRIES[plugin.kind].known[plugin.name] = plugin
        return Job.from_config(self.config, self.files)


class _Pickler(cloudpickle.Pickler):
    def reducer_override(self, value: Any) -> Any:
        """cloudpickle's own way drops the name of the file, which a traceback needs."""
        if isinstance(value, CodeType):
            return marshal.loads, (marshal.dumps(value),)
        return super().reducer_override(value)


@lru_cache(maxsize=8)
def _pickled(plugins: tuple[Plugin, ...]) -> bytes:
    """By value, so that a worker needs neither the user's files nor their notebook."""
    sources = [plugin.source for plugin in plugins if plugin.source]
    names = {name for source in sources for name in (source.module, *source.helpers)}
    with ExitStack() as stack:
        for name in names & sys.modules.keys() - cloudpickle.list_registry_pickle_by_value():
            cloudpickle.register_pickle_by_value(sys.modules[name])
            stack.callback(cloudpickle.unregister_pickle_by_value, sys.modules[name])
        try:
            _Pickler(stream := io.BytesIO()).dump(plugins)
        except (TypeError, pickle.PicklingError) as error:
            raise InputError(
                f"executor=dask: {' or '.join(map(str, plugins))} cannot be sent to a worker "
                f"({error}). Make that object inside the function, or use executor=local."
            ) from None
    return stream.getvalue()


_unpickled = lru_cache(maxsize=8)(pickle.loads)
