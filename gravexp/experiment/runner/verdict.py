"""Whether a rerun gave what the original run did."""

from dataclasses import dataclass

from gravexp.store.database import Database
from gravexp.store.digest import differences
from gravexp.store.records import RunInfo

MOST_DIFFERENCES = 5


@dataclass(frozen=True)
class Verdict:
    matched: bool
    text: str


def judge_rerun(database: Database, original: RunInfo, rerun: RunInfo) -> Verdict:
    """Compare, bit for bit, every trial that the original finished."""
    before, after = database.digests(original), database.digests(rerun)
    changed = [trial for trial, digest in before.items() if after.get(trial) != digest]
    if not changed:
        return Verdict(
            True,
            f"Run {rerun.id} matches run {original.id}: {len(before)} of {len(before)} "
            "trials are identical.",
        )
    lines = [
        f"Mismatch: run {rerun.id} differs from run {original.id} in {len(changed)} of "
        f"{len(before)} trials. In trial {changed[0]}:"
    ]
    if changed[0] in after:
        old, new = (database.result(run, changed[0]) for run in (original, rerun))
        lines += differences(old, new)[:MOST_DIFFERENCES]
    else:
        lines.append("the rerun failed")
    lines += [
        f"{name} was {version} and is {rerun.versions.get(name)}"
        for name, version in original.versions.items()
        if rerun.versions.get(name) != version
    ]
    return Verdict(False, "\n  ".join(lines))
