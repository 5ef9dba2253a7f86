"""Whether a rerun gave what the original run did."""

from dataclasses import dataclass

from gravexp.store.database import Database
from gravexp.store.digest import departures, differences
from gravexp.store.records import RunInfo

MOST_DIFFERENCES = 5


@dataclass(frozen=True)
class Verdict:
    matched: bool
    text: str


def judge_rerun(database: Database, original: RunInfo, rerun: RunInfo) -> Verdict:
    """Compare, bit for bit, every trial that the original finished.

    Under a later revision of the method, what that adds to a result does not count.
    """
    compare = differences if original.revision == rerun.revision else departures
    before, after = database.digests(original), database.digests(rerun)

    def changes_in(trial: int) -> list[str]:
        if trial not in after:
            return ["the rerun failed"]
        return compare(database.result(original, trial), database.result(rerun, trial))

    changed = [trial for trial, digest in before.items() if after.get(trial) != digest]
    if compare is departures:
        changed = list(filter(changes_in, changed))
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
    lines += changes_in(changed[0])[:MOST_DIFFERENCES]
    lines += [
        f"{name} was {version} and is {rerun.versions.get(name)}"
        for name, version in original.versions.items()
        if rerun.versions.get(name) != version
    ]
    return Verdict(False, "\n  ".join(lines))
