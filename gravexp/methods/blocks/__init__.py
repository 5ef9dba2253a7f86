"""Layers of blocks. Start at `several_models.py` or `joint_gravmag.py`, its two methods."""

from gravexp.plugins.methods import announce_method

for _name in ("several_models", "joint_gravmag"):
    announce_method(
        _name,
        __name__,
        f"{_name}:METHOD",
        revision=2,
        page=f"page.{_name}:build_page",
        export="export:blocks_product",
    )
