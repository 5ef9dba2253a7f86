"""The sections that describe one inversion, in the order of a geologist's questions."""

from collections.abc import Iterator

from gravexp.methods.bodies.page import maps, profile, tables
from gravexp.methods.bodies.page.choice import choice_section
from gravexp.methods.bodies.page.field_maps import field_maps
from gravexp.methods.bodies.page.inversion import Inversion
from gravexp.methods.bodies.page.solid import oblique_view
from gravexp.methods.bodies.page.surroundings import surroundings_sections
from gravexp.methods.bodies.page.trust import trust_section
from gravexp.methods.bodies.page.view import turnable_view
from gravexp.report.language import percent, tr
from gravexp.report.names import criterion_name
from gravexp.report.page import Block, Plot, Section


def inversion_sections(inversion: Inversion) -> list[Section]:
    """Only those for which the trial stored something."""
    sections = [
        Section(tr("Where the body is", "Где находится тело"), [*_localization(inversion)]),
        Section(tr("How well it fits", "Качество подбора"), [*_fit(inversion)]),
        *surroundings_sections(inversion),
        Section(tr("Depth, size and mass", "Глубина, размер и масса"), [*_measures(inversion)]),
        Section(tr("Where to drill", "Где бурить"), [*_drilling(inversion)]),
        *([choice_section(inversion)] if inversion.result.picks else []),
        trust_section(inversion),
    ]
    return [section for section in sections if section.blocks]


def _localization(inversion: Inversion) -> Iterator[Block]:
    if not inversion.supports:
        return
    yield from _profile_plots(inversion) if inversion.is_profile else _volume_plots(inversion)
    yield _reading_guide(inversion)
    if not inversion.is_profile and inversion.model is not None:
        caption = tr(
            f"The body of {_model_name(inversion)} from the south-east at true scale, with its "
            "shadows on the floor and walls. It is one shape among many.",
            f"Вид тела с юго-востока без искажения масштаба ({_model_name(inversion)}) и его "
            "проекции на дно и стенки. Это лишь одна из возможных форм.",
        )
        yield Plot("view_3d", caption, oblique_view(inversion, inversion.model))
        yield turnable_view(inversion)


def _profile_plots(inversion: Inversion) -> Iterator[Plot]:
    caption = tr(
        f"The data with the field of {_model_name(inversion)} and, at true scale, the probability "
        "that each cell belongs to a body (localization).",
        f"Данные, поле модели ({_model_name(inversion)}) и вероятность того, что ячейка "
        "принадлежит телу (функция локализации). Разрез дан без искажения масштаба.",
    )
    yield Plot("localization", caption, profile.overview(inversion))
    if "body_localization" in inversion.arrays:
        caption = tr("The localization of each body.", "Функция локализации каждого тела.")
        yield Plot("localization_by_body", caption, profile.each_body(inversion))


def _volume_plots(inversion: Inversion) -> Iterator[Plot]:
    caption = tr(
        "The probability that each cell belongs to a body (localization), at true scale. The plan "
        "view shows the highest value in each column.",
        "Вероятность того, что ячейка принадлежит телу (функция локализации), без искажения "
        "масштаба. На плане показано наибольшее значение по вертикали.",
    )
    yield Plot("localization", caption, maps.plan_and_sections(inversion))
    if "body_localization" in inversion.arrays:
        for body, name in enumerate(inversion.body_names):
            caption = tr(f"The localization of “{name}”.", f"Функция локализации тела «{name}».")
            figure = maps.plan_and_sections(inversion, body)
            yield Plot(f"localization_body_{body + 1}", caption, figure)


def _reading_guide(inversion: Inversion) -> str:
    sentences = [
        tr(
            "A support is a set of cells filled with the body's contrast; it is admissible if it "
            "fits the data and keeps the priors. The envelope is every cell that some admissible "
            "support holds, and the core is the cells that all of them hold.",
            "Носитель — это набор ячеек с контрастом тела; он допустим, если объясняет данные и "
            "отвечает априорным ограничениям. Оболочка — ячейки, входящие хотя бы в один "
            "допустимый носитель, ядро — ячейки, входящие во все.",
        )
    ]
    if not inversion.enumerated:
        sentences.append(
            tr(
                "Both are estimates from the supports found: the true envelope may be larger, "
                "and the true core smaller.",
                "Это оценки по найденным носителям: настоящая оболочка может быть больше, "
                "а ядро — меньше.",
            )
        )
    if not inversion.arrays["core"].any():
        sentences.append(
            tr(
                "Here the core is empty: no single cell is certain.",
                "Здесь ядро пусто: ни одна ячейка не гарантирована.",
            )
        )
    return " ".join(sentences)


def _fit(inversion: Inversion) -> Iterator[Block]:
    """Maps of each field. A profile's fit is drawn over its section, unless that is missing."""
    if inversion.model is None:
        caption = tr("The data.", "Исходные данные.")
    else:
        caption = tr(
            f"The data, the field of {_model_name(inversion)} with its background, and what is "
            "left. A pattern in the residual is signal that the model does not explain.",
            f"Данные, поле модели вместе с фоном ({_model_name(inversion)}) и остаток. "
            "Закономерная часть остатка — это сигнал, не объяснённый моделью.",
        )
    if not inversion.is_profile:
        for field in inversion.fields:
            yield Plot(f"fit_{field.key}", f"{field.name}. {caption}", field_maps(inversion, field))
    elif not inversion.supports:
        yield Plot("fit", caption, profile.overview(inversion))


def _measures(inversion: Inversion) -> Iterator[Block]:
    if inversion.result.tables.get("intervals"):
        yield tables.intervals(inversion)
    if inversion.result.tables.get("mass_bounds"):
        yield tables.mass_bounds(inversion)


def _drilling(inversion: Inversion) -> Iterator[Block]:
    if inversion.result.tables.get("drilling"):
        yield tables.drilling(inversion)
    if "detection" not in inversion.arrays:
        return
    caption = tr(
        "The probability that a vertical hole meets a body (detection), with the proposed holes "
        "in their order.",
        "Вероятность того, что вертикальная скважина встретит тело (функция обнаружения), и "
        "предлагаемые скважины в порядке бурения.",
    )
    if inversion.is_profile:
        yield Plot("detection", caption, profile.detection(inversion))
        return
    least = percent(maps.LEAST_CHANCE)
    caption += tr(
        f" The depth is the median over the hits, where their chance is at least {least}.",
        f" Глубина — медиана по случаям встречи там, где её шанс не ниже {least}.",
    )
    yield Plot("detection", caption, maps.detection(inversion))


def _model_name(inversion: Inversion) -> str:
    if inversion.main_pick is None:
        return tr("the best fit", "лучший подбор")
    name = criterion_name(inversion.main_pick.criterion)
    return tr(f"the {name} pick", f"критерий «{name}»")
