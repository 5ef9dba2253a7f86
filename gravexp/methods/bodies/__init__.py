"""The family of cell bodies that fit a survey. Start at `trial.py`.

A trial goes through the folders in this order: `survey`, `space` and `priors`, `problem`,
`ensemble`, `findings`. With `host=auto`, `host` takes the place of `problem` and `ensemble`.
`page` and `export.py` read what it stored.
"""

from gravexp.plugins.methods import announce_method

announce_method(
    "bodies",
    __name__,
    "trial:METHOD",
    revision=3,
    is_default=True,
    page="page.build:build_page",
    export="export:bodies_product",
    archive="export:ensemble_arrays",
    importer="ensemble.imported:prepare_import",
    solvers=("ensemble.solvers", "ensemble.simpeg_baseline", "ensemble.imported"),
)
