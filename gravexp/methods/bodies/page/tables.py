"""The tables of what a geologist asks: depth, size, mass, and where to drill."""

from gravexp.methods.bodies.page.inversion import Inversion
from gravexp.report.language import number, percent, tr, unit, with_unit
from gravexp.report.measures import Scale, quantity_name
from gravexp.report.page import Column, Table, decimals


def intervals(inversion: Inversion) -> Table:
    """The CSV file keeps the stored units; each row is shown in one that suits it."""
    frame, names = inversion.table("intervals"), inversion.body_names
    scales = [Scale.suiting(row.unit, (row.low, row.high)) for row in frame.itertuples()]
    share = inversion.setup["interval"]
    headings = {
        "low": f"{number(50 * (1 - share))}%",
        "median": tr("Median", "Медиана"),
        "high": f"{number(50 * (1 + share), 5)}%",
    }
    if frame["truth"].notna().any():
        headings["truth"] = tr("Truth", "Истина")
    shown = frame.assign(
        unit=[unit(scale.unit) for scale in scales],
        **{key: frame[key].astype(float) / [scale.size for scale in scales] for key in headings},
    )
    columns = [
        Column("body", tr("Body", "Тело"), lambda body: names[body - 1]),
        Column(
            "quantity", tr("Quantity", "Величина"), lambda q: quantity_name(q, inversion.grid.ndim)
        ),
        Column("unit", tr("Unit", "Ед. изм.")),
        *(Column(key, heading) for key, heading in headings.items()),
    ]
    caption = tr(
        f"Medians and {percent(share)} intervals over the supports. Depths are below "
        "ground, and are known no better than the size of a cell.",
        f"Медианы и интервалы ({percent(share)}) по носителям. Глубины даны от "
        "поверхности земли, с точностью не выше размера ячейки.",
    )
    return Table("intervals", caption, shown, columns[len(names) == 1 :], data=frame)


def mass_bounds(inversion: Inversion) -> Table:
    frame = inversion.table("mass_bounds")
    stored_unit = "t/m" if inversion.is_profile else "t"
    scale = Scale.suiting(stored_unit, frame[["least", "greatest"]].astype(float).to_numpy().flat)
    whole = tr("Whole grid", "Вся сетка")
    columns = [
        Column("region", tr("Region", "Область"), lambda key: whole if key == "grid" else str(key)),
        Column("least", with_unit(tr("Least", "Не менее"), scale.unit), scale.bare),
        Column("greatest", with_unit(tr("Greatest", "Не более"), scale.unit), scale.bare),
    ]
    caption = tr(
        "Guaranteed bounds on the excess mass. They hold for any density within the given bounds "
        "that fits the data, whatever its shape.",
        "Гарантированные границы избыточной массы. Они верны для любого распределения плотности "
        "в заданных пределах, которое объясняет данные.",
    )
    return Table("mass_bounds", caption, frame, columns)


def drilling(inversion: Inversion) -> Table:
    frame = inversion.table("drilling")
    on_map = [
        Column("easting", with_unit(tr("Easting", "Восток"), "m"), decimals(0)),
        Column("northing", with_unit(tr("Northing", "Север"), "m"), decimals(0)),
        Column("longitude", tr("Longitude, °", "Долгота, °"), decimals(6)),
        Column("latitude", tr("Latitude, °", "Широта, °"), decimals(6)),
    ]
    is_inclined = "dip" in frame and (frame["dip"] < 90).any()
    bearing = [
        Column("azimuth", tr("Azimuth, °", "Азимут, °"), decimals(0)),
        Column("dip", tr("Dip, °", "Наклон, °"), decimals(0)),
    ]
    length = tr("Length", "Длина") if is_inclined else tr("Depth", "Глубина")
    columns = [
        Column("rank", tr("Hole", "Скважина")),
        *(
            Column(axis, with_unit(axis, "m"), decimals(0))
            for axis in "xy"[: inversion.grid.ndim - 1]
        ),
        *[column for column in on_map if column.key in frame][-2:],
        Column("collar", with_unit(tr("Collar elevation", "Отметка устья"), "m"), decimals(0)),
        *(bearing if is_inclined else []),
        Column("depth", with_unit(length, "m"), decimals(0)),
        *([Column("cost", tr("Cost", "Стоимость"), decimals(0))] if "cost" in frame else []),
        Column("expected_top", with_unit(tr("Expected top", "Ожидаемая кровля"), "m"), decimals(0)),
        Column(
            "expected_thickness",
            with_unit(tr("Expected thickness", "Ожидаемая мощность"), "m"),
            decimals(0),
        ),
        Column("probability", tr("Chance of a hit", "Шанс встречи"), inversion.chance),
        Column("cumulative", tr("Chance so far", "Суммарный шанс"), inversion.chance),
    ]
    caption = tr(
        "The drilling plan. Each hole is the best one if all before it missed, and its chance "
        "is reckoned on that condition.",
        "План бурения. Каждая скважина — лучшая при условии, что предыдущие не встретили тело; "
        "её шанс дан при том же условии.",
    )
    if is_inclined:
        caption += tr(
            " Top and thickness are measured along the hole, and azimuth from grid north.",
            " Кровля и мощность отсчитаны по стволу, азимут — от севера координатной сетки.",
        )
    return Table("drilling", caption, frame, columns)
