"""What readers call the things that the database knows by a key."""

from gravexp.report.language import tr


def criterion_name(key: str) -> str:
    """A criterion's name; one that is not listed here goes by its key."""
    if key.startswith("narrow_"):
        return criterion_name(key.removeprefix("narrow_")) + tr(" (narrow)", " (узк.)")
    return {
        "laplace": tr("Laplace", "Лаплас"),
        "wald": tr("Wald", "Вальд"),
        "savage": tr("Savage", "Сэвидж"),
        "hurwicz": tr("Hurwicz", "Гурвиц"),
        "expected_utility": tr("Expected utility", "Ожидаемая полезность"),
        "hodges_lehmann": tr("Hodges–Lehmann", "Ходжес — Леман"),
        "expected_regret": tr("Expected regret", "Ожидаемое сожаление"),
        "most_probable": tr("Most probable", "Наиболее вероятный"),
        "least_misfit": tr("Least misfit", "Наименьшая невязка"),
        "wald_confidence": tr("Wald at confidence", "Вальд с уровнем доверия"),
        "grouped_hurwicz": tr("Grouped Hurwicz", "Гурвиц по группам"),
        "minimax": tr("Minimax", "Минимакс"),
        "knee": tr("Knee", "Точка излома"),
    }.get(key, key)


def status_name(status: str) -> str:
    return {
        "running": tr("running", "выполняется"),
        "done": tr("finished", "завершён"),
        "interrupted": tr("interrupted", "прерван"),
        "failed": tr("failed", "завершён с ошибкой"),
    }.get(status, status)
