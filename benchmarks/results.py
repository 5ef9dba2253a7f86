"""A benchmark's result as a Markdown table, and its place in docs/benchmarks.md."""

import re
from pathlib import Path

PAGE = Path(__file__).parents[1] / "docs" / "benchmarks.md"
Row = dict[str, str]


def markdown(rows: list[Row]) -> str:
    lines = [list(rows[0]), *(row.values() for row in rows)]
    head, *body = (f"| {' | '.join(line)} |" for line in lines)
    return "\n".join([head, "|---" * len(rows[0]) + "|", *body])


def put_in_page(name: str, table: str) -> None:
    """In place of the table that follows the comment `<!-- name -->`."""
    old = re.compile(rf"(<!-- {name} -->\n)(\n(\|.*\n)+)?")
    PAGE.write_text(
        old.sub(lambda found: f"{found[1]}\n{table}\n", PAGE.read_text("utf-8")), "utf-8"
    )


def seconds(value: float) -> str:
    return f"{value:.0f} s" if value >= 99.5 else f"{value:#.2g} s".replace(". ", " ")
