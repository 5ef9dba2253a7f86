"""Which process is working on a run, and whether it is still alive."""

import os
import socket
import uuid
from collections.abc import Iterable
from contextlib import suppress
from datetime import timedelta
from pathlib import Path
from typing import Any
from weakref import WeakValueDictionary

import psutil
from sqlalchemy import Connection, Row, delete, func, insert, select, update

from gravexp.errors import GravexpError, InputError
from gravexp.store.schema import claims

HEARTBEAT_SECONDS = 10.0
SILENCE = timedelta(seconds=60)
"""A process on another host counts as dead when it has been silent for this long."""
_START_SLACK = 2.0  # seconds; the system derives a start time from a clock that is adjusted

_claimants: WeakValueDictionary[str, "Claimant"] = WeakValueDictionary()


class Claimant:
    """The runs that one open database in this process is working on."""

    def __init__(self) -> None:
        self.token = uuid.uuid4().hex
        self.run_ids: set[int] = set()
        _claimants[self.token] = self

    def claim(self, connection: Connection, run_ids: list[int]) -> None:
        """Take all the runs or none. The transaction must be exclusive."""
        for run_id, claim in live_claims(connection).items():
            if run_id in run_ids and claim.token != self.token:
                raise still_running(claim)
        process = psutil.Process()
        connection.execute(delete(claims).where(claims.c.run_id.in_(run_ids)))
        mine = insert(claims).values(
            token=self.token,
            host=_host(),
            pid=process.pid,
            process_started=process.create_time(),
            heartbeat_at=func.now(),
        )
        for run_id in run_ids:
            connection.execute(mine.values(run_id=run_id))
        self.run_ids.update(run_ids)

    def beat(self, connection: Connection) -> None:
        mine = claims.c.token == self.token
        connection.execute(update(claims).where(mine).values(heartbeat_at=func.now()))

    def release(self, connection: Connection, run_ids: Iterable[int]) -> None:
        connection.execute(
            delete(claims).where(claims.c.token == self.token, claims.c.run_id.in_(run_ids))
        )

    def require_not_displaced(self, connection: Connection, run_id: int) -> None:
        """Stop a process that was taken for dead, once its run has gone to another."""
        claim = connection.execute(select(claims).where(claims.c.run_id == run_id)).first()
        if claim and claim.token != self.token:
            raise GravexpError(
                f"Run {run_id} has been taken over by {_describe(claim)}, so this process stops."
            )


def live_claims(connection: Connection) -> dict[int, Row[Any]]:
    """By run id. Heartbeats are set and read by the database's clock, so hosts may disagree."""
    rows = connection.execute(select(claims, func.now().label("now")))
    return {claim.run_id: claim for claim in rows if _is_alive(claim)}


def still_running(claim: Row[Any]) -> InputError:
    return InputError(
        f"Run {claim.run_id} is still running, in {_describe(claim)}. Wait for it, or stop that "
        "process first."
    )


def _is_alive(claim: Row[Any]) -> bool:
    if claim.host == _host():
        if claim.pid == os.getpid():
            claimant = _claimants.get(claim.token)
            return claimant is not None and claim.run_id in claimant.run_ids
        with suppress(psutil.AccessDenied):
            return _process_lives(claim.pid, claim.process_started)
    return claim.now - claim.heartbeat_at < SILENCE


def _process_lives(pid: int, started: float) -> bool:
    """The start time tells the process from a later one that was given the same id."""
    try:
        process = psutil.Process(pid)
        same = abs(process.create_time() - started) < _START_SLACK
        return same and process.status() != psutil.STATUS_ZOMBIE
    except psutil.NoSuchProcess:
        return False


def _host() -> str:
    """Containers can share a host name yet not see each other's processes; tell them apart."""
    with suppress(OSError):
        return f"{socket.gethostname()} {Path('/proc/self/ns/pid').readlink()}"
    return socket.gethostname()


def _describe(claim: Row[Any]) -> str:
    return f"process {claim.pid} on {claim.host.partition(' ')[0]}"
