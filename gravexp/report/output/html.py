"""A page as one HTML file that needs no other file and no network."""

import base64
import hashlib
from collections.abc import Mapping, Sequence
from typing import Any

import jinja2
import yaml

from gravexp.report.language import fixed, tidy, tr
from gravexp.report.names import status_name
from gravexp.report.output.tables import lay_out
from gravexp.report.page import Page, Plot, Table, View
from gravexp.report.style import WIDTHS_MM, Style, current_style
from gravexp.store.records import RunInfo

MOST_ROWS = 60
"""A longer table is cut short on the page; its files hold every row."""
_MEDIA_TYPES = {"svg": "image/svg+xml", "png": "image/png"}


def embedded_format(style: Style) -> str:
    """SVG, which stays sharp when zoomed, unless that would mean drawing each figure again."""
    return "png" if "png" in style.formats and "svg" not in style.formats else "svg"


def to_html(page: Page, runs: Sequence[RunInfo], images: Mapping[str, bytes]) -> str:
    """`images` holds each plot by name, in the `embedded_format`."""
    style = current_style()
    environment = jinja2.Environment(
        loader=jinja2.PackageLoader(__package__, "."),
        autoescape=True,
        undefined=jinja2.StrictUndefined,
        trim_blocks=True,
        lstrip_blocks=True,
    )
    environment.tests.update(
        plot=lambda block: isinstance(block, Plot),
        table=lambda block: isinstance(block, Table),
        view=lambda block: isinstance(block, View),
    )
    scripts = list(dict.fromkeys(text for view in page.blocks(View) for text in view.scripts))
    environment.filters.update(yaml=_to_yaml, status=status_name)
    return environment.get_template("page.html").render(
        page=page,
        runs=runs,
        style=style,
        scripts=scripts,
        policy=_security_policy(scripts),
        width_mm=WIDTHS_MM[style.width],
        sources={name: _data_url(image, embedded_format(style)) for name, image in images.items()},
        plot_numbers={plot.name: place for place, plot in enumerate(page.blocks(Plot), 1)},
        table_numbers={table.name: place for place, table in enumerate(page.blocks(Table), 1)},
        lay_out=lambda table: lay_out(table, MOST_ROWS),
        tr=tr,
        fixed=fixed,
    )


def _security_policy(scripts: Sequence[str]) -> str:
    """Nothing is fetched, and no script runs but these."""
    policy = "default-src 'none'; style-src 'unsafe-inline'; img-src data:"
    digests = (base64.b64encode(hashlib.sha256(text.encode()).digest()) for text in scripts)
    allowed = " ".join(f"'sha256-{digest.decode()}'" for digest in digests)
    return f"{policy} blob:; script-src {allowed}" if scripts else policy


def _data_url(image: bytes, extension: str) -> str:
    return f"data:{_MEDIA_TYPES[extension]};base64,{base64.b64encode(image).decode()}"


def _to_yaml(config: Mapping[str, Any]) -> str:
    return yaml.dump(tidy(config), Dumper=_Dumper, allow_unicode=True, sort_keys=False, width=1000)


class _Dumper(yaml.SafeDumper):
    """One key to a line, but ranges and other short lists as they are typed: `[0, 2000]`."""

    def represent_sequence(self, tag: str, sequence: Any, flow_style: Any = None) -> Any:
        flat = not any(isinstance(item, dict) for item in sequence)
        return super().represent_sequence(tag, sequence, flat)
