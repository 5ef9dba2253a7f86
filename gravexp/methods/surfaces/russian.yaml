# The notes of contact surfaces, in Russian; see report/stored_text.py.
"The front has {n} point(s) after {n} forward run(s).":
  "Точек на фронте: {}; решений прямой задачи: {}."
"Its knee has a misfit of {n} mGal and a membership of {n}.":
  "В точке излома невязка равна {} мГал, а принадлежность — {}."
"The noise, {n} mGal, and the tolerance, {n} mGal, were derived from the best fit; noise.level sets them.":
  "Шум, {} мГал, и допуск, {} мГал, выведены из лучшего подбора; их задаёт ключ noise.level."
"The band allows for correlated residuals by taking the noise as {n} times as large (noise.inflation).":
  "Полоса учитывает коррелированность остатков: шум умножен на {} (noise.inflation)."
"Gravity barely fixes how deep a contact lies as a whole.":
  "Гравиразведка почти не определяет общую глубину контакта."
"Give {} a prior, from a well or a seismic line; until then trust the band, not the knee.":
  "Задайте {} по скважине или сейсмическому профилю; до тех пор доверяйте полосе, а не точке излома."
"The basin is deepest at {}: {n} m, in a {n} band of {n} to {n} m.":
  "Бассейн глубже всего в точке {}: {} м; полоса с вероятностью {} — от {} до {} м."
"No surface is admissible: the best misfit is {n} mGal and the tolerance {n} mGal.":
  "Допустимых поверхностей нет: лучшая невязка равна {} мГал, а допуск — {} мГал."
"Raise noise.level or {}, widen the priors or lower search.epsilon, or check {} and the background.":
  "Увеличьте noise.level или {}, расширьте априорные пределы или уменьшите search.epsilon либо проверьте {} и фон."
"Set refinement.enabled=true, or raise search.runs.":
  "Задайте refinement.enabled=true или увеличьте search.runs."
"The priors and the data disagree, and the knee is outside the tolerance.":
  "Априорные сведения расходятся с данными, и точка излома лежит вне допуска."
"The front fits the data only up to a membership of {n}.":
  "Фронт объясняет данные лишь при принадлежности до {}."
"Only {n} of {n} draws are admissible, too few for a trustworthy band.":
  "Допустимых поверхностей лишь {} из {}; для надёжной полосы этого мало."
"Raise band.draws, noise.level or {}.": "Увеличьте band.draws, noise.level или {}."
"Took {name} as the floor of a basin ({}).": "Поверхность {} принята за дно бассейна ({})."
"Took {name} as a buried contact ({}).": "Поверхность {} принята за погребённый контакт ({})."
"Laid out {n} bumps evenly ({}).": "Равномерно расставлено поднятий: {} ({})."
"Chose broad priors from the survey for {}.":
  "По съёмке выбраны широкие априорные пределы для {}."
"The anomaly slopes on both flanks, by {n} mGal across the survey, so a linear background was fitted, and the basin is taken to thin out on both.":
  "Аномалия наклонена на обоих флангах, на {} мГал по всей съёмке, поэтому подобран линейный фон и принято, что бассейн выклинивается в обе стороны."
"If the fill itself thickens that way, set background=constant.":
  "Если в эту сторону растёт мощность самого заполнения, задайте background=constant."
"The sides of the survey differ by {n} mGal, and all of that was put down to depth.":
  "Края съёмки различаются на {} мГал, и всё это отнесено на счёт глубины."
"If it is a regional slope, the depths are wrong: set background=linear.":
  "Если это региональный наклон, глубины неверны: задайте background=linear."
"Any stated background ends this warning.": "Любой явно заданный фон снимает это предупреждение."
"The anomaly reaches zero, so no background was fitted (background=none).":
  "Аномалия доходит до нуля, поэтому фон не подбирался (background=none)."
"The anomaly does not level out at zero, so a constant background was fitted, and the basin is taken to thin out where the anomaly is weakest.":
  "Аномалия не выходит на нуль, поэтому подобран постоянный фон и принято, что бассейн выклинивается там, где она слабее всего."
"If the survey never leaves the basin, set background=none; if the regional field slopes, background=linear.":
  "Если съёмка не выходит за пределы бассейна, задайте background=none; если региональное поле наклонено — background=linear."
"The sides of the survey differ, through a regional slope or through fill.":
  "Края съёмки различаются из-за регионального наклона или из-за заполнения."
"A linear background was fitted, so that the band allows for both (background=constant|linear).":
  "Подобран линейный фон, чтобы полоса учитывала и то и другое (background=constant|linear)."
"Drew {n} admissible surfaces under a prior on the relief that allows faults (prior=relief|bumps).":
  "Получено допустимых поверхностей: {}; априорная модель рельефа допускает сбросы (prior=relief|bumps)."
"Uneven rock accounts for about {n} mGal RMS of the field, and the band allows for it (host=auto|uniform).":
  "На неоднородность пород приходится около {} мГал поля (СКО), и полоса это учитывает (host=auto|uniform)."
"Check {}, its law with depth and the background.": "Проверьте {}, её закон изменения с глубиной и фон."
"Only {n} surfaces are admissible: the best misfit is {n} mGal and the tolerance {n} mGal.":
  "Допустимых поверхностей лишь {}: лучшая невязка равна {} мГал, а допуск — {} мГал."
"Raise noise.level or the tolerance.": "Увеличьте noise.level или допуск."
"The surface explains little more than the host rock does.":
  "Поверхность объясняет немногим больше, чем вмещающие породы."
"The chains disagree (R-hat {n}), so the band may be too narrow.":
  "Цепи расходятся (R̂ = {}), поэтому полоса может быть слишком узкой."
"Raise band.sweeps.": "Увеличьте band.sweeps."
"Well {name} gives a depth of {n} m, but the median there is {n} m.":
  "Скважина {} даёт глубину {} м, но медиана в этом месте равна {} м."
"Check the well and those beside it, and the contrast.":
  "Проверьте эту и соседние скважины и скачок плотности."
"The noise was raised to {n} mGal, since columns cannot fit this anomaly more finely.":
  "Шум повышен до {} мГал: точнее колонками эту аномалию не подобрать."
