"""The first format. It is spelt out in SQL, so that later edits of schema.py cannot alter it."""

from alembic import op

revision = "1"
down_revision = None

_DIALECTS = {
    "sqlite": {
        "id": "INTEGER NOT NULL PRIMARY KEY AUTOINCREMENT",
        "time": "DATETIME",
        "real": "DOUBLE",
        "bytes": "BLOB",
        "compact": "WITHOUT ROWID",
        "minute_ago": "datetime('now', '-60 seconds')",
    },
    "postgresql": {
        "id": "SERIAL PRIMARY KEY",
        "time": "TIMESTAMP WITH TIME ZONE",
        "real": "DOUBLE PRECISION",
        "bytes": "BYTEA",
        "compact": "",
        "minute_ago": "now() - interval '60 seconds'",
    },
}

_RUNS = """
CREATE TABLE sweeps (id {id}, created_at {time} NOT NULL);

CREATE TABLE runs (
    id {id},
    name TEXT,
    method TEXT NOT NULL,
    trials_total INTEGER NOT NULL,
    config JSON NOT NULL,
    command TEXT NOT NULL,
    versions JSON NOT NULL,
    sweep_id INTEGER,
    swept JSON NOT NULL,
    rerun_of INTEGER,
    created_at {time} NOT NULL,
    CONSTRAINT uq_runs_name UNIQUE (name),
    CONSTRAINT fk_runs_sweeps FOREIGN KEY (sweep_id) REFERENCES sweeps (id),
    CONSTRAINT fk_runs_runs FOREIGN KEY (rerun_of) REFERENCES runs (id) ON DELETE SET NULL
);

CREATE TABLE claims (
    run_id INTEGER NOT NULL,
    token TEXT NOT NULL,
    host TEXT NOT NULL,
    pid INTEGER NOT NULL,
    process_started {real} NOT NULL,
    heartbeat_at {time} NOT NULL,
    CONSTRAINT pk_claims PRIMARY KEY (run_id),
    CONSTRAINT fk_claims_runs FOREIGN KEY (run_id) REFERENCES runs (id) ON DELETE CASCADE
);

CREATE TABLE blobs (
    sha256 TEXT NOT NULL,
    size BIGINT NOT NULL,
    codec TEXT NOT NULL,
    content {bytes} NOT NULL,
    CONSTRAINT pk_blobs PRIMARY KEY (sha256)
);

CREATE TABLE input_files (
    run_id INTEGER NOT NULL,
    path TEXT NOT NULL,
    sha256 TEXT NOT NULL,
    CONSTRAINT pk_input_files PRIMARY KEY (run_id, path),
    CONSTRAINT fk_input_files_runs FOREIGN KEY (run_id) REFERENCES runs (id) ON DELETE CASCADE,
    CONSTRAINT fk_input_files_blobs FOREIGN KEY (sha256) REFERENCES blobs (sha256)
);

CREATE INDEX ix_input_files_sha256 ON input_files (sha256);

CREATE TABLE trials (
    run_id INTEGER NOT NULL,
    trial INTEGER NOT NULL,
    status TEXT NOT NULL,
    seconds {real} NOT NULL,
    finished_at {time} NOT NULL,
    pairing TEXT,
    digest TEXT,
    support_layout JSON,
    error TEXT,
    CONSTRAINT pk_trials PRIMARY KEY (run_id, trial),
    CONSTRAINT fk_trials_runs FOREIGN KEY (run_id) REFERENCES runs (id) ON DELETE CASCADE
)
"""

_PART_OF_TRIAL = """
CREATE TABLE {name} (
    run_id INTEGER NOT NULL,
    trial INTEGER NOT NULL,
    {columns},
    CONSTRAINT pk_{name} PRIMARY KEY (run_id, trial, {key}),
    CONSTRAINT fk_{name}_trials FOREIGN KEY (run_id, trial)
        REFERENCES trials (run_id, trial) ON DELETE CASCADE
) {storage}
"""
_NAMED = "name TEXT NOT NULL, position INTEGER NOT NULL"
# The name, the rest of the key, the columns, and how SQLite stores the rows.
_PARTS = (
    (
        "supports",
        "support",
        "support INTEGER NOT NULL, misfit {real}, size INTEGER NOT NULL, weight {real}, "
        "contrast JSON NOT NULL, background JSON NOT NULL, bits {bytes} NOT NULL",
        "",
    ),
    ("metrics", "name", _NAMED + ", value {real}", "{compact}"),
    (
        "picks",
        "criterion",
        "criterion TEXT NOT NULL, position INTEGER NOT NULL, candidate INTEGER NOT NULL, "
        "score {real}",
        "{compact}",
    ),
    (
        "pick_metrics",
        "criterion, name",
        "criterion TEXT NOT NULL, " + _NAMED + ", value {real}",
        "{compact}",
    ),
    (
        "cross_scores",
        "chosen_by, judged_by",
        "chosen_by TEXT NOT NULL, judged_by TEXT NOT NULL, position INTEGER NOT NULL, value {real}",
        "{compact}",
    ),
    (
        "arrays",
        "name",
        _NAMED + ", dtype TEXT NOT NULL, shape JSON NOT NULL, sha256 TEXT NOT NULL, "
        "CONSTRAINT fk_arrays_blobs FOREIGN KEY (sha256) REFERENCES blobs (sha256)",
        "{compact}",
    ),
    ("trial_tables", "name", _NAMED + ", content JSON NOT NULL", ""),
    (
        "notes",
        "position",
        "position INTEGER NOT NULL, level TEXT NOT NULL, text TEXT NOT NULL",
        "{compact}",
    ),
)

_VIEWS = """
CREATE VIEW run_summary AS
SELECT r.id AS run_id, r.name, r.method, r.sweep_id, r.swept,
    CASE WHEN t.done = r.trials_total THEN 'done'
        WHEN c.heartbeat_at > {minute_ago} THEN 'running'
        WHEN t.tried = r.trials_total THEN 'failed'
        ELSE 'interrupted' END AS status,
    coalesce(t.done, 0) AS trials_done, coalesce(t.tried - t.done, 0) AS trials_failed,
    r.trials_total, t.seconds, r.created_at, c.heartbeat_at, r.command
FROM runs r
LEFT JOIN claims c ON c.run_id = r.id
LEFT JOIN (
    SELECT run_id, count(*) AS tried, count(digest) AS done, sum(seconds) AS seconds
    FROM trials GROUP BY run_id
) t ON t.run_id = r.id;

CREATE VIEW metric_summary AS
SELECT run_id, name AS metric, count(value) AS trials,
    min(value) AS min, avg(value) AS mean, max(value) AS max
FROM metrics GROUP BY run_id, name;

CREATE VIEW pick_summary AS
SELECT run_id, criterion, metric, count(value) AS trials,
    min(value) AS min, avg(value) AS mean, max(value) AS max
FROM (
    SELECT run_id, criterion, 'score' AS metric, score AS value FROM picks
    UNION ALL SELECT run_id, criterion, name, value FROM pick_metrics
) v GROUP BY run_id, criterion, metric;

CREATE VIEW cross_summary AS
SELECT run_id, judged_by, chosen_by, count(value) AS trials, avg(value) AS mean
FROM cross_scores GROUP BY run_id, judged_by, chosen_by;

CREATE VIEW ensemble_summary AS
SELECT run_id, trial, count(*) AS supports, min(misfit) AS best_misfit,
    max(misfit) AS worst_misfit, min(size) AS least_size, sum(weight * size) AS mean_size,
    max(size) AS greatest_size
FROM supports GROUP BY run_id, trial;

CREATE VIEW picked_supports AS
SELECT p.run_id, p.trial, p.criterion, p.score, s.support, s.misfit, s.size, s.weight,
    s.contrast, s.bits
FROM picks p
JOIN supports s ON s.run_id = p.run_id AND s.trial = p.trial AND s.support = p.candidate
"""

# The views that unfold JSON, which each engine does in its own words.
_JSON_VIEWS = {
    "sqlite": """
CREATE VIEW run_settings AS
SELECT r.id AS run_id, replace(substr(j.fullkey, 3), '"', '') AS key,
    CASE WHEN j.type IN ('true', 'false') THEN j.type ELSE CAST(j.value AS TEXT) END AS value
FROM runs r, json_tree(r.config) j
WHERE j.type <> 'object' AND instr(j.fullkey, '[') = 0;

CREATE VIEW table_cells AS
SELECT t.run_id, t.trial, t.name AS table_name, r.key AS row_index, c.key AS column_name,
    CASE WHEN c.type IN ('true', 'false') THEN c.type ELSE c.value END AS value
FROM trial_tables t, json_each(t.content) r, json_each(r.value) c
""",
    "postgresql": """
CREATE VIEW run_settings AS
WITH RECURSIVE tree (run_id, key, value) AS (
    SELECT r.id, j.key, j.value FROM runs r, json_each(r.config) j
    UNION ALL
    SELECT t.run_id, t.key || '.' || j.key, j.value FROM tree t, json_each(t.value) j
    WHERE json_typeof(t.value) = 'object'
)
SELECT run_id, key, value #>> ARRAY[]::text[] AS value
FROM tree WHERE json_typeof(value) <> 'object';

CREATE VIEW table_cells AS
SELECT t.run_id, t.trial, t.name AS table_name, r.number - 1 AS row_index,
    c.key AS column_name, c.value
FROM trial_tables t, json_array_elements(t.content) WITH ORDINALITY r (cells, number),
    json_each_text(r.cells) c
""",
}


def upgrade() -> None:
    connection = op.get_bind()
    dialect = connection.dialect.name
    parts = [
        _PART_OF_TRIAL.format(name=name, key=key, columns=columns, storage=storage)
        for name, key, columns, storage in _PARTS
    ]
    index = "CREATE INDEX ix_arrays_sha256 ON arrays (sha256)"
    script = ";".join([_RUNS, *parts, index, _VIEWS, _JSON_VIEWS[dialect]])
    for statement in script.format(**_DIALECTS[dialect]).split(";"):
        connection.exec_driver_sql(statement.strip())
