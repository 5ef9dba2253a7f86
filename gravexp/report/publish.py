"""From a page to a folder of files."""

from collections.abc import Callable, Iterator, Sequence
from pathlib import Path

import matplotlib.style

from gravexp.report.figures import RC, new_sheet
from gravexp.report.output.folder import write_folder
from gravexp.report.output.html import embedded_format, to_html
from gravexp.report.output.images import render
from gravexp.report.output.latex import to_latex
from gravexp.report.output.sharing import map_in_forks
from gravexp.report.output.tables import to_csv, to_markdown
from gravexp.report.page import Page, Plot, Table
from gravexp.report.style import Style
from gravexp.store.records import RunInfo


def publish(build: Callable[[], Page], runs: Sequence[RunInfo], folder: Path, style: Style) -> Path:
    """Build a page about `runs` in `style`, write it, and return the path of its `index.html`."""
    # "default" first, so that a user's matplotlibrc cannot change a report.
    with style.applied(), matplotlib.style.context(["default", RC]):
        files = dict(_files(build(), runs, style))
    write_folder(folder, files)
    return folder / "index.html"


def rehearse() -> None:
    """Draw a word in every format, which loads the fonts and the code of matplotlib's writers."""
    with matplotlib.style.context(["default", RC]):
        figure = new_sheet(0.1)
        figure.text(0, 0, "word")
        render(figure, Style().formats)


def _files(page: Page, runs: Sequence[RunInfo], style: Style) -> Iterator[tuple[str, bytes]]:
    for table in page.blocks(Table):
        yield f"{table.name}.csv", to_csv(table).encode()
        yield f"tables/{table.name}.md", to_markdown(table).encode()
        yield f"tables/{table.name}.tex", to_latex(table).encode()
    embedded, plots = {}, list(page.blocks(Plot))
    formats = sorted({*style.formats, embedded_format(style)})
    drawn = map_in_forks(lambda plot: render(plot.figure, formats), plots)
    for plot, images in zip(plots, drawn, strict=True):
        embedded[plot.name] = images[embedded_format(style)]
        for extension in style.formats:
            yield f"figures/{plot.name}.{extension}", images[extension]
    yield "index.html", to_html(page, runs, embedded).encode()
