"""Adds the tags of runs, and the source of the plug-ins that they used."""

from alembic import op

revision = "2"
down_revision = "1"

_SCRIPT = """
CREATE TABLE tags (
    run_id INTEGER NOT NULL,
    tag TEXT NOT NULL,
    CONSTRAINT pk_tags PRIMARY KEY (run_id, tag),
    CONSTRAINT fk_tags_runs FOREIGN KEY (run_id) REFERENCES runs (id) ON DELETE CASCADE
);

CREATE TABLE plugins (
    run_id INTEGER NOT NULL,
    kind TEXT NOT NULL,
    name TEXT NOT NULL,
    origin TEXT NOT NULL,
    sha256 TEXT NOT NULL,
    CONSTRAINT pk_plugins PRIMARY KEY (run_id, kind, name),
    CONSTRAINT fk_plugins_runs FOREIGN KEY (run_id) REFERENCES runs (id) ON DELETE CASCADE,
    CONSTRAINT fk_plugins_blobs FOREIGN KEY (sha256) REFERENCES blobs (sha256)
);

CREATE INDEX ix_plugins_sha256 ON plugins (sha256)
"""


def upgrade() -> None:
    for statement in _SCRIPT.split(";"):
        op.get_bind().exec_driver_sql(statement.strip())
