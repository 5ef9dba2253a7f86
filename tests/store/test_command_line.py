"""The commands against a real PostgreSQL server."""

import json

from sqlalchemy import make_url


def test_a_run_on_postgres_from_start_to_report(postgres_url, toy, cli, workdir):
    def gravexp(*arguments, code=0):
        ended = cli(*arguments, "--db", postgres_url, code=code)
        printed.append(ended.out + ended.err)
        return ended.out

    printed = []
    toy.order("crash-2")
    gravexp("run", "method=toy", "trials=5", "name=server", code=1)
    toy.order()
    gravexp("resume", "server")
    assert "5 of 5 trials are identical" in gravexp("rerun", "server")
    gravexp("report", "server")
    gravexp("delete", "last")
    [row] = json.loads(gravexp("ls", "--json"))
    assert (row["status"], row["trials_done"]) == ("done", 5)

    written = [path.read_text("latin-1") for path in workdir.rglob("*") if path.is_file()]
    assert len(written) >= 3
    if password := make_url(postgres_url).password:
        assert not any(f":{password}@" in text for text in printed + written)
