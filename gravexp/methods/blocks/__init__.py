"""Layers of blocks. Start at `several_models.py` or `joint_gravmag.py`, its two methods."""

METHODS = {
    "several_models": ("several_models", "page.several_models"),
    "joint_gravmag": ("joint_gravmag", "page.joint_gravmag"),
}
