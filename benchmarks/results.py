"""A benchmark's result as a Markdown table, and its place in the manual."""

import re
from pathlib import Path

MANUAL = Path(__file__).parents[1] / "docs"
Row = dict[str, str]


def markdown(rows: list[Row]) -> str:
    lines = [list(rows[0]), *(row.values() for row in rows)]
    head, *body = (f"| {' | '.join(line)} |" for line in lines)
    return "\n".join([head, "|---" * len(rows[0]) + "|", *body])


def put_in_page(name: str, table: str) -> None:
    """In place of the table that follows the comment `<!-- name -->`."""
    old = re.compile(rf"(<!-- {name} -->\n)(\n(\|.*\n)+)?")
    for page in MANUAL.glob("*.md"):
        text, count = old.subn(lambda found: f"{found[1]}\n{table}\n", page.read_text("utf-8"))
        if count:
            page.write_text(text, "utf-8")


def seconds(value: float) -> str:
    return f"{value:.0f} s" if value >= 99.5 else f"{value:#.2g} s".replace(". ", " ")
