# The notes of cell bodies, in Russian; see report/stored_text.py.

# What was chosen
"Chose a constant background, which is fitted together with the body (background=constant).":
  "Выбран постоянный фон; он подбирается вместе с телом (background=constant)."
"Chose a linear background, which is fitted together with the body (background=linear).":
  "Выбран линейный фон; он подбирается вместе с телом (background=linear)."
"Chose a quadratic background, which is fitted together with the body (background=quadratic).":
  "Выбран квадратичный фон; он подбирается вместе с телом (background=quadratic)."
"Montage weights all its supports equally, so solver.likelihood and solver.compactness have no effect; criteria.probabilities=likelihood weights them.":
  "Монтажный метод даёт всем носителям равный вес, поэтому solver.likelihood и solver.compactness не действуют; веса задаёт criteria.probabilities=likelihood."
"solver.allowance has no effect: only the sampler applies it.":
  "Ключ solver.allowance не действует: его применяет только сэмплер."
"Chose a grid of {} cells, in metres: {}.": "Выбрана сетка ячеек {}, в метрах: {}."
"Read a grid of {} cells, in metres: {}.": "Прочитана сетка ячеек {}, в метрах: {}."
"Fitted whole cells into a grid of {} cells, in metres: {}.":
  "Сетка подогнана под целое число ячеек, {}, в метрах: {}."
"The mesh is not regular along {}, so only its core of {n} equal cells is used.":
  "Сетка неравномерна по {}, поэтому взята лишь её средняя часть; равных ячеек в ней: {}."
"The mesh is not regular along {}, so its cells there were made equal.":
  "Сетка неравномерна по {}, поэтому ячейки по этой оси сделаны равными."
"The tolerance is {}, which noise of {n} {} would exceed once in 1,000 surveys.":
  "Допуск равен {}; шум в {} {} превысил бы его в одной съёмке из 1000."
"The tolerance is {}, which the errors in the file of {n} {} would exceed once in 1,000 surveys.":
  "Допуск равен {}; погрешности из файла, {} {}, превысили бы его в одной съёмке из 1000."
"The two fields are weighted by their spreads: in misfits, 1 mGal stands for {n} nT.":
  "Два поля взвешены по их разбросу: в невязках 1 мГал соответствует {} нТл."
"The two fields are weighted by their errors: in misfits, 1 mGal stands for {n} nT.":
  "Два поля взвешены по их погрешностям: в невязках 1 мГал соответствует {} нТл."
"the tolerance, {}, was derived from the best fit reached, {n} {}":
  "допуск, {}, выведен из лучшей достигнутой невязки, {} {}"
"No body fits data exactly, so {}.": "Ни одно тело не объясняет данные точно, поэтому {}."
"No noise level was given, so {}.": "Уровень шума не задан, поэтому {}."
"So {}.": "Поэтому {}."
"Give --noise if you know it.": "Если он известен, задайте --noise."
"The errors in the file, about {n} {}, are less than these bodies can fit: the rest is geology that they do not describe.":
  "Погрешности в файле, около {} {}, меньше невязки, достижимой с такими телами: остальное — геология, которую они не описывают."
"The residual is correlated from station to station, so the {n} stations are worth about {n} independent ones.":
  "Остаточное поле коррелировано от пункта к пункту, поэтому пункты (всего {}) равноценны примерно {} независимым."
"The intervals allow for that; noise.inflation=1 would not.":
  "Интервалы это учитывают; при noise.inflation=1 учёта не было бы."
"The sampler cannot allow for all of that, so its intervals are too narrow: size and mass are uncertain by a further {n} or so.":
  "Сэмплер не может учесть это полностью, поэтому его интервалы слишком узки: неопределённость размера и массы больше ещё примерно на {}."

# What was found
"There are exactly {n} admissible support(s).": "Допустимых носителей ровно {}."
"Found {n} admissible support(s).": "Найдено допустимых носителей: {}."
"The most typical one (Laplace's pick) fits to {}.":
  "Невязка самого типичного (выбор по Лапласу) равна {}."
"The most typical one (Laplace's pick) fits to {}, and its IoU with the truth is {n}.":
  "Невязка самого типичного (выбор по Лапласу) равна {}, а его IoU с истинным телом — {}."
"Together they cover {} (the envelope, D1), and all share {} (the core, D2).":
  "Вместе они занимают {} (оболочка, D1), а их общая часть — {} (ядро, D2)."
"Together they cover {} (the envelope, D1), and all share no cell (the core, D2).":
  "Вместе они занимают {} (оболочка, D1), а общих для всех ячеек нет (ядро, D2)."
"Both are exact.": "Обе величины точные."
"Both are estimates from the supports found: D1 may be larger, and D2 smaller.":
  "Обе величины оценены по найденным носителям: D1 может быть больше, а D2 меньше."
"With {n} probability and to the nearest cell ({n} m high): {}.":
  "С вероятностью {} и с точностью до ячейки (высотой {} м): {}."
"Body {name}, with {n} probability and to the nearest cell ({n} m high): {}.":
  "Тело {}, с вероятностью {} и с точностью до ячейки (высотой {} м): {}."
"depth to top {}": "глубина кровли {}"
"depth to centre {}": "глубина центра {}"
"section {}": "площадь сечения {}"
"volume {}": "объём {}"
"million m³": "млн м³"
"{n} million m³": "{} млн м³"
"excess mass {}": "избыточная масса {}"
"contrast {}": "контраст {}"
"No hole of {n} m would reach a body.": "Ни одна скважина глубиной {} м не достигнет тела."
"Drill first at {}, to at most {n} m: the chance of a hit is {}, expected {n} m down.":
  "Первую скважину бурите в точке {}, не глубже {} м: вероятность подсечения {}, ожидаемая глубина {} м."
"If it misses, try {}; the plan's {n} holes reach {}.":
  "Если она пройдёт мимо, бурите в точке {}; всего в плане скважин: {}, их общая вероятность {}."
"{} (longitude {n}, latitude {n})": "{} (долгота {}, широта {})"
"{} (easting {n} m, northing {n} m)": "{} (восток {} м, север {} м)"
"over {n}": "более {}"
"No distribution of density within mass_bounds.density fits the data, whatever its shape.":
  "Никакое распределение плотности в пределах mass_bounds.density не объясняет данные, какой бы ни была его форма."
"Widen those bounds, the grid or the tolerance.": "Расширьте эти пределы, сетку или допуск."
"Whatever the shape, the excess mass is {}.": "При любой форме избыточная масса составляет {}."
"{} in the grid": "{} во всей сетке"
"{} in region {n}": "{} в области {}"
"The model is outside the tolerance of {n}, with a misfit of {n}: not admissible, but scored all the same.":
  "Модель выходит за допуск {}: её невязка {}. Она недопустима, но всё же оценена."
"{n} of {n} models are outside the tolerance of {n}, with a misfit of {}: not admissible, but scored all the same.":
  "Моделей за пределами допуска {3}: {1} из {2}, невязка {4}. Они недопустимы, но всё же оценены."
"up to {n}": "до {}"

# Warnings
"The sampler has not converged: {}.": "Сэмплер не сошёлся: {}."
"R-hat is {n} with {n} effective samples, and another seed would move the probabilities by about {n}":
  "R-hat равен {} при эффективном объёме выборки {}, а другой seed изменил бы вероятности примерно на {}"
"its chains met too few admissible supports to be compared":
  "его цепи встретили слишком мало допустимых носителей, чтобы их сравнить"
"Take the probabilities and intervals as rough.":
  "Считайте вероятности и интервалы приближёнными."
"To do better, raise solver.budget (it took {n} steps) or grid.cell.":
  "Чтобы улучшить их, увеличьте solver.budget (сделано шагов: {}) или grid.cell."
"The data are within the tolerance with no body at all, so they do not show that there is one.":
  "Данные укладываются в допуск и без тела, поэтому не доказывают, что оно есть."
"Check the noise level and its unit.": "Проверьте уровень шума и его единицу."
"The data look like noise: neighbouring readings are unrelated, and the pick explains only {n} of their variance.":
  "Данные похожи на шум: соседние значения не связаны, а выбранное тело объясняет лишь {} их дисперсии."
"They do not show that there is a body, so do not drill on this result.":
  "Они не доказывают, что тело есть, поэтому бурить по этому результату не следует."
"The pick leaves {n} of the anomaly's variance unexplained.":
  "Выбранное тело не объясняет {} дисперсии аномалии."
"The intervals hold only if the rest is unrelated to this body: look at the residual, and consider more bodies, another contrast or background, or a smaller data.window.":
  "Интервалы верны, только если остаток не связан с этим телом: посмотрите на остаточное поле и попробуйте больше тел, другой контраст или фон либо меньшее окно data.window."
"priors.boreholes.{name}, at {}, is off the grid and has no effect.":
  "Скважина priors.boreholes.{} в точке {} лежит вне сетки и ни на что не влияет."
"Give a hole in metres, in the coordinates that `gravexp inspect` shows: the stations span {}.":
  "Задайте её в метрах, в координатах, которые показывает `gravexp inspect`: пункты занимают {}."
"A body that fits better has {}, {n} times the typical size.":
  "Тело с меньшей невязкой имеет размер {}, в {} раза больше типичного."
"The data cannot tell the two apart, and the prior prefers the smaller, so read the size and mass as lower limits.":
  "Данные их не различают, а априорное распределение предпочитает меньшее, поэтому считайте размер и массу оценками снизу."
"The body sends a thin arm to the grid's edge at {}.":
  "От тела к краю сетки ({}) тянется тонкий отросток."
"An arm usually stands for another source, yet it counts in the size and the depths.":
  "Обычно отросток заменяет другой источник, но входит в размер и глубины."
"To leave it out, limit the body with body.allowed, or cut the survey with data.window.":
  "Чтобы исключить его, ограничьте тело ключом body.allowed или обрежьте съёмку ключом data.window."
"The body presses on the grid's edge at {}, so it may go on beyond it.":
  "Тело упирается в край сетки ({}) и может продолжаться за ним."
"Unless that is a known limit, widen the grid, or try a stronger contrast or another background.":
  "Если это не известная граница, расширьте сетку либо попробуйте больший контраст или другой фон."
"Nothing is admissible: the search met no body that keeps all the priors, whatever its fit.":
  "Допустимых решений нет: поиск не встретил ни одного тела, отвечающего всем априорным условиям, при любой невязке."
"Relax them one at a time, or use a smaller grid.cell.":
  "Ослабляйте их по одному или уменьшите grid.cell."
"Nothing is admissible: the best misfit reached is {}, below the least allowed.":
  "Допустимых решений нет: лучшая достигнутая невязка, {}, ниже наименьшей разрешённой."
"Reduce tolerance.lower.": "Уменьшите tolerance.lower."
"Nothing is admissible: the best misfit reached is {}, and the tolerance is {n} {}.":
  "Допустимых решений нет: лучшая достигнутая невязка равна {}, а допуск — {} {}."
"Set {}, or give neither noise nor tolerance to have them derived.":
  "Задайте {} или не задавайте ни шум, ни допуск, и они будут выведены из данных."
"To fit better, try {}.": "Чтобы улучшить подбор, попробуйте {}."
"another contrast": "другой контраст"
"more bodies": "больше тел"
"fewer priors (whose positions are in metres)":
  "меньше априорных условий (их координаты задаются в метрах)"
"a smaller grid.cell": "меньший grid.cell"
"Check grid.z too: it is elevation, not depth, so the grid's top at {n} m lies {n} m or more below the ground.":
  "Проверьте и grid.z: это отметка, а не глубина, так что верх сетки на {} м лежит не менее чем в {} м под землёй."
"appraisal.misfit_intervals: no support found has a misfit within {}, so it gives no rank.":
  "appraisal.misfit_intervals: ни у одного найденного носителя невязка не лежит в {}, поэтому этот интервал не даёт ранга."
"Their misfits run from {n} to {n}.": "Их невязки лежат между {} и {}."
"appraisal.misfit_intervals: {} reaches past the tolerance, {n} to {n}, outside which no support was sought.":
  "appraisal.misfit_intervals: интервал {} выходит за допуск (от {} до {}), вне которого носители не искались."
"Its rank goes to too many cells; set {}.": "Его ранг получает слишком много ячеек; задайте {}."
"The main anomaly has the other sign: a block of {} contrast explains {n} of its variance, and one of {} contrast {n}.":
  "Главная аномалия имеет другой знак: блок с {} контрастом объясняет {} её дисперсии, а с {} — {}."
"positive": "положительным"
"negative": "отрицательным"
"There seems to be a second anomaly near {}.": "Похоже, есть вторая аномалия около точки {}."
"To seek both bodies, add {name}.": "Чтобы искать оба тела, добавьте {}."
"Unless it is part of this body, it distorts the body's depth and size.":
  "Если это не часть того же тела, она искажает его глубину и размер."
"The field of a block there is fitted with the background; all results leave it out.":
  "Поле блока в этом месте подбирается вместе с фоном и в результаты не входит."
"A single reading differs sharply from those around it: {}.":
  "Отдельное значение резко отличается от соседних: {}."
"at {} by {n} {}": "в точке {} на {} {}"
"at {n} more": "ещё в {}"
"If that is an error, delete its row: it can spoil the fit, or draw the body up to itself.":
  "Если это ошибка, удалите строку: она может испортить подбор или притянуть тело к себе."

# Holes
"No hole {} would reach a body.": "Ни одна скважина {} не достигнет тела."
"of {n} m": "длиной {} м"
"within appraisal.budget": "в пределах appraisal.budget"
"outside appraisal.keep_out": "вне appraisal.keep_out"
"The plan would cost {}.": "Затраты по плану составят {}."
"The plan would cost {}, or {n} on average if the first hit ends it.":
  "Затраты по плану составят {}, а в среднем {}, если остановиться на первом подсечении."
"{} m of drilling": "{} м бурения"
"{n} of the budget's {n}": "{} из бюджета в {}"
"dipping {n} towards azimuth {n}": "с наклоном {} по азимуту {}"
"Read {n} logged hole(s), of which {n} hit a body.":
  "Прочитано скважин: {}; из них подсекли тело: {}."
"Azimuths were taken from grid north, and all dips as downwards.":
  "Азимуты отсчитаны от севера сетки, а все наклоны — вниз."
"Left out the holes far from the survey: {name}.": "Пропущены скважины вдали от съёмки: {}."
"Left out the holes that have no collar: {name}.": "Пропущены скважины без устья: {}."
"The dips have both signs.": "Углы наклона имеют оба знака."
"Holes that were drilled upwards must be left out.":
  "Скважины, пробуренные вверх, нужно исключить."

# Gradients and remanence
"{} in G{name}": "{} по G{}"
"Inverting {} in Eötvös, with {}.": "Обращаются {} в этвешах; оси: {}."
"{} east": "{} на восток"
"{} north": "{} на север"
"{} down": "{} вниз"
"{} up": "{} вверх"
"The data fit these axes best; gradients.axes={name} or {name} changes them.":
  "Эти оси лучше всего отвечают данным; их меняет gradients.axes={} или {}."
"That is assumed; gradients.axes={name} or {name} changes them.":
  "Это допущение; оси меняет gradients.axes={} или {}."
"A body that is endless across the profile has no {}: left out, unless grid.strike is given.":
  "У тела, бесконечного поперёк профиля, нет составляющих {}: они пропущены, если не задан grid.strike."
"Components with no stated errors were given {n} of their spread, as the others have.":
  "Составляющим без заданных погрешностей приписано {} их разброса, как у остальных."
"Give gradients.noise in Eötvös and --noise in mGal if you know better.":
  "Если погрешности известны, задайте gradients.noise в этвешах и --noise в мГал."
"The data fit {name} better with its magnetisation reversed; inclination is positive down.":
  "Для {} данным лучше отвечает обратная намагниченность; наклонение положительно вниз."
"The data fit {name} better with its remanence reversed; inclination is positive down.":
  "Для {} данным лучше отвечает обратная остаточная намагниченность; наклонение положительно вниз."
"The data call for remanence: a block magnetised at inclination {n} and declination {n}, {n} from the induced direction, leaves {n} nT unexplained, and an induced one {n} nT.":
  "Данные требуют остаточной намагниченности: блок с наклонением {} и склонением {}, в {} от индуктивного направления, оставляет невязку {} нТл, а индуктивно намагниченный — {} нТл."
"To seek the direction, give --magnetisation in A/m instead of a susceptibility (that block has about {n}), or give {}.":
  "Чтобы искать направление, задайте вместо восприимчивости --magnetisation в А/м (у этого блока около {}) или задайте {}."
"A block fits best when magnetised at inclination {n} and declination {n} ({}).":
  "Блок лучше всего объясняет данные при наклонении {} и склонении {} ({})."
"The direction is held at that best block's, so the intervals leave out its uncertainty.":
  "Направление принято как у этого лучшего блока, поэтому интервалы не учитывают его неопределённость."
"A profile senses only the part in its own plane, so the strength means that part.":
  "Профиль чувствует лишь составляющую в своей плоскости, и величина относится к ней."

# The host rock, neighbours and blunders
"{} takes the host as uniform: only the sampler infers it.":
  "При {} вмещающая среда считается однородной: её оценивает только сэмплер."
"No noise was given; it seems to be about {n} {}.":
  "Шум не задан; по-видимому, он равен примерно {} {}."
"The fields are weighted by their spreads: in misfits, 1 {} stands for {}.":
  "Поля взвешены по их разбросу: в невязках 1 {} соответствует {}."
"The fields are weighted by their errors: in misfits, 1 {} stands for {}.":
  "Поля взвешены по их погрешностям: в невязках 1 {} соответствует {}."
"{} of G{name}": "{} по G{}"
"The residual is correlated from station to station, so the {n} stations are worth about {n} independent ones, and the intervals are too narrow.":
  "Остаточное поле коррелировано от пункта к пункту, поэтому пункты (всего {}) равноценны примерно {} независимым, и интервалы слишком узки."
"The host is not uniform: host=auto allows for that.":
  "Вмещающая среда неоднородна; это учитывает host=auto."
"host=auto without a tolerance": "host=auto без допуска"
"Whole cells of this size fit the data only to {}, far above the noise, so the size and the depths may be off.":
  "Целые ячейки такого размера дают невязку {}, намного выше шума, поэтому размер и глубины могут быть неверны."
"The body spans too few cells to show its shape, so its size and depths may be off, and the host may seem rougher than it is.":
  "Тело занимает слишком мало ячеек, чтобы передать форму: его размер и глубины могут быть неверны, а среда может казаться более неоднородной, чем она есть."
"Use a smaller grid.cell.": "Уменьшите grid.cell."
"The host rock is even: its field is weaker than the noise.":
  "Вмещающая среда однородна: её поле слабее шума."
"The host rock is uneven: its field is about {n} {} RMS, {n} of the anomaly.":
  "Вмещающая среда неоднородна: её среднеквадратичное поле около {} {}, или {} аномалии."
"The intervals allow for it.": "Интервалы это учитывают."
"Allowed for {n} neighbouring source(s): {}.": "Учтено соседних источников: {} ({})."
"To seek one as a body, add it to `bodies`.":
  "Чтобы искать такой источник как тело, добавьте его в `bodies`."
"Gave no weight to {n} reading(s) that may be wrong, by {}.":
  "Не учтено значений, похожих на ошибки: {} (отклонения: {})."
"{n} {} at {}": "{} {} в точке {}"
"and {n} more": "и ещё {}"
"If that is an error, delete its row or use host=auto: it can spoil the fit, or draw the body up to itself.":
  "Если это ошибка, удалите строку или задайте host=auto: она может испортить подбор или притянуть тело к себе."

# A single model
"One model says nothing of what else would fit, so read no chance into it.":
  "Одна модель не говорит, что ещё объяснило бы данные, поэтому вероятностей из неё выводить нельзя."
"With one model: {}.": "По одной модели: {}."
"Body {name}, with one model: {}.": "Тело {}, по одной модели: {}."
"missing mass {}": "дефицит массы {}"
"inclination {}": "наклонение {}"
"declination {}": "склонение {}"
