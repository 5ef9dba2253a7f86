"""What a second core compiles during a first run, in the order in which the run will need it."""

from gravexp.jit.ahead import Plan

_SHAPES, _CELLS = "gravexp.bodies.shapes.kernels", "gravexp.bodies.engine"
_REDUCTIONS = "gravexp.appraisal.reductions"

_FRAME = "Canvas.types[0].dtype"

_APPRAISAL: Plan = (
    # From the last backwards, so as to meet the run rather than race it.
    ("gravexp.appraisal.soundings._read_columns", "u1[:, ::1], i8, i8"),
    ("gravexp.appraisal.drilling._first_met", "i8[::1], i8[::1], u8[:, ::1], u8[::1], f8[::1]"),
    (
        "gravexp.physics.holes._follow",
        "i8[::1], f8[:, ::1], f8[:, ::1], f8[::1], b1[::1], f8[:, ::1]",
    ),
    ("gravexp.appraisal.maps._tally", "u1[:, ::1], f8[::1]"),
    (f"{_REDUCTIONS}.row_quantiles", "f8[:, ::1], f8[::1], f8, f4[::1]"),
    (f"{_REDUCTIONS}.row_minima", "f8[:, ::1], f4[::1]"),
    (f"{_REDUCTIONS}.row_means", "f4[:, ::1], f8[::1]"),
    (f"{_REDUCTIONS}.row_means", "f8[:, ::1], f8[::1]"),
    ("gravexp.appraisal.overlaps._mean_shared", "u8[:, ::1], f8[::1]"),
    (f"{_REDUCTIONS}.least_over_union", "f4[:, ::1], f4[::1], f4[::1]"),
    (f"{_REDUCTIONS}.over_union", "f4[:, ::1], f4[::1], f4[::1]"),
    ("gravexp.appraisal.overlaps._count_shared", "u8[:, ::1], u8[:, ::1], i8"),
    (f"{_CELLS}.tally.running_sums", "u1[:, ::1], f8[:, ::1], f8[::1]"),
    (f"{_CELLS}.tally.cell_counts", "u1[:, ::1]"),
)

PLANS: dict[str, Plan] = {
    f"{_SHAPES}.probing.probe": (
        (f"{_SHAPES}.energy._rules_energy", "Stage, Canvas, i8"),
        (
            f"{_SHAPES}.frame.add_frame_gradient",
            f"Stage.types[0], f8[::1], f8, {_FRAME}, f8[::1]",
        ),
        (
            f"{_SHAPES}.filling.pull_on_shape",
            f"Stage.types[0], Stage.types[1], {_FRAME}, f4[:, ::1], f4[:, ::1]",
        ),
        (f"{_SHAPES}.neighbours.update_neighbours", "Backdrop, Account, f8[::1], Scratch"),
        (f"{_SHAPES}.spectra.update_spectra", "Backdrop, Account, f8, f8[:, ::1]"),
        (f"{_SHAPES}.supports.cut_by_scores", "Stage, Canvas, f4[:, ::1], i8[::1], i8, u1[::1]"),
        *_APPRAISAL,
    ),
    f"{_CELLS}.growth._plant": (
        (f"{_CELLS}.repair.repair", "Model, Walker, f8, f8, i8, u1[:, ::1]"),
        *_APPRAISAL,
    ),
}
