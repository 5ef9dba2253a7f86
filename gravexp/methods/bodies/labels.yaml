# Words for the keys and metrics of cell bodies; see report/vocabulary.py.
keys:
  body: [True body, Истинное тело]
  body.bottom: [Range of the depth to bottom, Пределы глубины подошвы, m]
  body.density: [Density contrast, Избыточная плотность, g/cm³]
  body.direction: [Inclination and declination, Наклонение и склонение, °]
  body.magnetisation: [Magnetisation, Намагниченность, A/m]
  body.height: [Range of the height, Пределы высоты, m]
  body.length: [Range of the length, Пределы длины, m]
  body.susceptibility: [Susceptibility contrast, Избыточная восприимчивость, SI]
  body.top: [Range of the depth to top, Пределы глубины кровли, m]
  body.truth.contrast_factor: [True contrast over assumed, Отношение истинного контраста к принятому]
  body.truth.depth: [Depth of the true body, Глубина истинного тела, m]
  body.truth.family: [Shape of the true body, Форма истинного тела]
  body.volume: [Range of the size, Пределы размера, size]
  body.width: [Range of the width, Пределы ширины, m]
  grid.strike: [Extent along strike, Протяжённость по простиранию, m]
  grid.z: [Limits of the grid in elevation, Границы сетки по высоте, m]
  ground: [Host rock, Вмещающая среда]
  ground.blunders: [Number of wrong readings, Число ошибочных значений]
  ground.neighbour_strength: [Neighbours' peak (fraction of the body's), "Амплитуда соседей, доли амплитуды тела"]
  ground.neighbours: [Number of neighbouring bodies, Число соседних тел]
  ground.off_grid: [Truth on finer cells, Истинное тело на мелкой сетке]
  ground.rock: [Kind of unevenness, Тип неоднородности]
  ground.roughness: [Host's field (fraction of the body's peak), "Поле среды, доли амплитуды тела"]
  host: [Model of the host rock, Модель вмещающей среды]
  priors.boreholes: [Boreholes, Скважины]
  priors.min_neighbours: [Fewest neighbours of a cell, Наименьшее число соседей ячейки]
  simpeg.gradients: [Norm of the gradients, Норма градиентов]
  simpeg.length_scale: [Length scale (cells), "Масштаб длины, ячеек"]
  simpeg.smallness: [Norm of the model, Норма модели]
  solver: [Solver, Метод поиска]
  solver.allowance: [Allowance for size, Поправка на размер]
  solver.budget: [Greatest number of steps, Наибольшее число шагов]
  solver.chains: [Number of chains, Число цепей]
  solver.compactness: [Penalty on a boundary face, Штраф за грань границы]
  solver.consensus: [Candidates, Кандидаты]
  solver.cut: [Rule that cuts the body, Правило выделения тела]
  solver.likelihood: [Likelihood, Правдоподобие]
  solver.limits: [Search for the limits, Поиск предельных тел]
  solver.passes: [Passes, Проходы]
  solver.samples: [Number of supports sought, Заданное число носителей]
  solver.starts: [Number of starts, Число стартов]
values:
  solver=exhaustive: [Enumeration, Перебор]
  solver=imported: [Imported, Импортированный]
  solver=montage: [Montage, Монтажный]
  solver=sampler: [Sampler, Сэмплер]
  solver=simpeg: [SimPEG, SimPEG]
  solver.consensus=true: [With consensus, С консенсусом]
  solver.consensus=false: [Without consensus, Без консенсуса]
  solver.likelihood=flat: [Flat, Равномерное]
  solver.likelihood=gaussian: [Gaussian, Гауссово]
  ground=clean: [Clean, Однородная]
  ground=crowded: [Crowded, С соседними телами]
  ground=rough: [Rough, Неоднородная]
  host=uniform: [Uniform, Однородная]
  body=block: [Block, Блок]
  body=random: [Random, Случайное]
  body.truth.family=any: [Each in turn, Все по очереди]
  body.truth.family=dike: [Dike, Дайка]
  body.truth.family=faulted: [Faulted, Со сбросом]
  body.truth.family=l_shape: [L-shaped, Г-образное]
  body.truth.family=lens: [Lens, Линза]
  body.truth.family=sheet: [Sheet, Пласт]
metrics:
  iou:
    words: [IoU, IoU]
    axis: [overlap with the true body (IoU), перекрытие с истинным телом (IoU)]
    meaning:
      - IoU is the overlap of the chosen body with the true one, over their union.
      - IoU — пересечение выбранного тела с истинным, делённое на их объединение.
    better: more
    against_truth: true
    limits: [0, 1]
    order: 10
  brier: {words: [Brier score, оценка Брайера], better: less, against_truth: true, order: 11}
  supports: {words: [number of supports, число носителей], order: 200}
  size: {words: [size of the body, размер тела], unit: size, order: 201}
  admissible:
    words: [weight within the tolerance, вес решений в пределах допуска]
    better: more
    limits: [0, 1]
  blunders: {words: [number of readings set aside, число отброшенных значений]}
  host_rms: {words: [field of the host rock, поле вмещающей среды], unit: field}
  neighbours: {words: [number of neighbouring sources, число соседних источников]}
  cells: {words: [number of cells, число ячеек]}
  claimed_iou: {words: [claimed IoU, заявленное IoU], limits: [0, 1]}
  compactness: {words: [penalty on a boundary face, штраф за грань границы]}
  converged: {words: [share that converged, доля сошедшихся опытов], better: more, limits: [0, 1]}
  core_in_truth:
    words: [share of cores within the truth, доля ядер внутри истинного тела]
    better: more
    limits: [0, 1]
  core_size: {words: [size of the core, размер ядра], unit: size}
  edge_contact:
    words: [chance of touching the grid's edge, вероятность касания края сетки]
    limits: [0, 1]
  envelope_size: {words: [size of the envelope, размер оболочки], unit: size}
  ess: {words: [effective sample size, эффективный объём выборки], better: more}
  "false": {words: [size of the false part, размер ложной части], unit: size, better: less}
  localization_error: {words: [error of the probabilities, погрешность вероятностей], better: less}
  lost: {words: [size of the missed part, размер пропущенной части], unit: size, better: less}
  peak_localization: {words: [greatest probability, наибольшая вероятность], limits: [0, 1]}
  r_hat: {words: [R-hat, статистика R-hat], better: less}
  reliable: {words: [size of the true part, размер верной части], unit: size, better: more}
  steps: {words: [number of steps, число шагов], better: less}
  truth_in_envelope:
    words: [share of truths within the envelope, доля истинных тел внутри оболочки]
    better: more
    limits: [0, 1]
  truth_misfit: {words: [misfit of the true body, невязка истинного тела], unit: field}
  truth_size: {words: [size of the true body, размер истинного тела], unit: size}
