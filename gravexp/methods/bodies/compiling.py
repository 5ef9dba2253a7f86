"""What a second core compiles during a first run, in the order in which the run will need it."""

from gravexp.jit.ahead import Plan

_SHAPES, _CELLS = "gravexp.bodies.shapes.kernels", "gravexp.bodies.engine"
_REDUCTIONS = "gravexp.appraisal.reductions"

_APPRAISAL: Plan = (
    (f"{_CELLS}.tally.cell_counts", "u1[:, ::1]"),
    (f"{_CELLS}.tally.running_sums", "u1[:, ::1], f8[:, ::1], f8[::1]"),
    # From the last backwards, so as to meet the run rather than race it.
    ("gravexp.appraisal.soundings._read_columns", "u1[:, ::1], i8, i8"),
    ("gravexp.appraisal.drilling._first_met", "i8[::1], i8[::1], u8[:, ::1], u8[::1], f8[::1]"),
    (
        "gravexp.physics.holes._follow",
        "i8[::1], f8[:, ::1], f8[:, ::1], f8[::1], b1[::1], f8[:, ::1]",
    ),
    ("gravexp.appraisal.maps._tally", "u1[:, ::1], f8[::1]"),
    ("gravexp.appraisal.overlaps._mean_shared", "u8[:, ::1], f8[::1]"),
    (f"{_REDUCTIONS}.least_over_union", "f4[:, ::1], f4[::1], f4[::1]"),
    (f"{_REDUCTIONS}.over_union", "f4[:, ::1], f4[::1], f4[::1]"),
    ("gravexp.appraisal.overlaps._count_shared", "u8[:, ::1], u8[:, ::1], i8"),
)

PLANS: dict[str, Plan] = {
    f"{_SHAPES}.probing.probe": (
        (f"{_SHAPES}.spectra.update_spectra", "Backdrop, Account, f8"),
        (f"{_SHAPES}.blunders.update_blunders", "Backdrop, Account, f8[::1], f8[::1], f4[::1]"),
        (f"{_SHAPES}.neighbours.update_neighbours", "Backdrop, Account, f8[::1]"),
        (f"{_SHAPES}.supports.cut_by_scores", "Stage, Canvas, f4[:, ::1], i8[::1], i8, u1[::1]"),
        (f"{_SHAPES}.supports.outlines", "Stage, Canvas, i8, f8[:, ::1]"),
        (
            f"{_SHAPES}.supports.cut_shapes",
            "Stage, Canvas, f8[:, :, ::1], i8[:, ::1], i8, u1[:, ::1]",
        ),
        *_APPRAISAL,
    ),
    f"{_CELLS}.growth._plant": (
        (f"{_CELLS}.repair.repair", "Model, Walker, f8, f8, i8, u1[:, ::1]"),
        *_APPRAISAL,
    ),
}
