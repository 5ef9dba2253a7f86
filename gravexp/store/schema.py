"""The tables of the current format. A change here needs a migration and a new FORMAT_VERSION."""

from sqlalchemy import (
    JSON,
    BigInteger,
    Column,
    DateTime,
    Double,
    ForeignKey,
    ForeignKeyConstraint,
    Integer,
    LargeBinary,
    MetaData,
    Table,
    Text,
)

FORMAT_VERSION = 2
VERSION_TABLE = "gravexp_format"

# SQLite can alter only the constraints that have names.
metadata = MetaData(
    naming_convention={
        "pk": "pk_%(table_name)s",
        "fk": "fk_%(table_name)s_%(referred_table_name)s",
        "uq": "uq_%(table_name)s_%(column_0_name)s",
        "ix": "ix_%(table_name)s_%(column_0_name)s",
    }
)


def _run_id() -> Column[int]:
    return Column("run_id", Integer, ForeignKey("runs.id", ondelete="CASCADE"), primary_key=True)


def _blob() -> Column[str]:
    return Column("sha256", Text, ForeignKey("blobs.sha256"), nullable=False, index=True)


def _position() -> Column[int]:
    """Keeps the order in which the method gave the rows."""
    return Column("position", Integer, nullable=False)


def _of_trial(name: str, *columns: Column, large_rows: bool = False) -> Table:
    """A table whose rows belong to a trial and are deleted with it."""
    return Table(
        name,
        metadata,
        Column("run_id", Integer, primary_key=True),
        Column("trial", Integer, primary_key=True),
        *columns,
        ForeignKeyConstraint(
            ["run_id", "trial"], ["trials.run_id", "trials.trial"], ondelete="CASCADE"
        ),
        sqlite_with_rowid=large_rows,
    )


# Ids are never reused, so an old report folder cannot be mistaken for a new run's.
sweeps = Table(
    "sweeps",
    metadata,
    Column("id", Integer, primary_key=True),
    Column("created_at", DateTime(timezone=True), nullable=False),
    sqlite_autoincrement=True,
)
runs = Table(
    "runs",
    metadata,
    Column("id", Integer, primary_key=True),
    Column("name", Text, unique=True),
    Column("method", Text, nullable=False),
    Column("trials_total", Integer, nullable=False),
    Column("config", JSON, nullable=False),
    Column("command", Text, nullable=False),
    Column("versions", JSON, nullable=False),
    Column("sweep_id", Integer, ForeignKey("sweeps.id")),
    Column("swept", JSON, nullable=False),
    Column("rerun_of", Integer, ForeignKey("runs.id", ondelete="SET NULL")),
    Column("created_at", DateTime(timezone=True), nullable=False),
    sqlite_autoincrement=True,
)
claims = Table(
    "claims",
    metadata,
    _run_id(),
    Column("token", Text, nullable=False),
    Column("host", Text, nullable=False),
    Column("pid", Integer, nullable=False),
    Column("process_started", Double, nullable=False),
    Column("heartbeat_at", DateTime(timezone=True), nullable=False),
)
blobs = Table(
    "blobs",
    metadata,
    Column("sha256", Text, primary_key=True),
    Column("size", BigInteger, nullable=False),
    Column("codec", Text, nullable=False),
    Column("content", LargeBinary, nullable=False),
)
input_files = Table(
    "input_files", metadata, _run_id(), Column("path", Text, primary_key=True), _blob()
)
tags = Table("tags", metadata, _run_id(), Column("tag", Text, primary_key=True))
plugins = Table(
    "plugins",
    metadata,
    _run_id(),
    Column("kind", Text, primary_key=True),
    Column("name", Text, primary_key=True),
    Column("origin", Text, nullable=False),
    _blob(),
)
trials = Table(
    "trials",
    metadata,
    _run_id(),
    Column("trial", Integer, primary_key=True),
    Column("status", Text, nullable=False),
    Column("seconds", Double, nullable=False),
    Column("finished_at", DateTime(timezone=True), nullable=False),
    Column("pairing", Text),
    Column("digest", Text),
    Column("support_layout", JSON(none_as_null=True)),
    Column("error", Text),
)
supports = _of_trial(
    "supports",
    Column("support", Integer, primary_key=True),
    Column("misfit", Double),
    Column("size", Integer, nullable=False),
    Column("weight", Double),
    Column("contrast", JSON, nullable=False),
    Column("background", JSON, nullable=False),
    Column("bits", LargeBinary, nullable=False),
    large_rows=True,
)
metrics = _of_trial(
    "metrics", Column("name", Text, primary_key=True), _position(), Column("value", Double)
)
picks = _of_trial(
    "picks",
    Column("criterion", Text, primary_key=True),
    _position(),
    Column("candidate", Integer, nullable=False),
    Column("score", Double),
)
pick_metrics = _of_trial(
    "pick_metrics",
    Column("criterion", Text, primary_key=True),
    Column("name", Text, primary_key=True),
    _position(),
    Column("value", Double),
)
cross_scores = _of_trial(
    "cross_scores",
    Column("chosen_by", Text, primary_key=True),
    Column("judged_by", Text, primary_key=True),
    _position(),
    Column("value", Double),
)
arrays = _of_trial(
    "arrays",
    Column("name", Text, primary_key=True),
    _position(),
    Column("dtype", Text, nullable=False),
    Column("shape", JSON, nullable=False),
    _blob(),
)
trial_tables = _of_trial(
    "trial_tables",
    Column("name", Text, primary_key=True),
    _position(),
    Column("content", JSON, nullable=False),
    large_rows=True,
)
notes = _of_trial(
    "notes",
    Column("position", Integer, primary_key=True),
    Column("level", Text, nullable=False),
    Column("text", Text, nullable=False),
)
