# Words for the keys and metrics of contact surfaces; see report/vocabulary.py.
keys:
  band.draws: [Number of surfaces drawn, Число подобранных поверхностей]
  band.interval: [Probability of the band, Вероятность полосы]
  band.sweeps: [Length of a chain, Длина цепи]
  prior: [Prior on the surface, Априорная модель поверхности]
  refinement.enabled: [Refinement, Уточнение]
  refinement.runs: [Forward runs of the refinement, Число решений прямой задачи при уточнении]
  search.epsilon: [Least membership, Наименьшая принадлежность]
  search.population: [Number of initial models, Число начальных моделей]
  search.resolution: [Resolution of the search, Разрешение поиска]
  search.runs: [Forward runs of the search, Число решений прямой задачи при поиске]
  surface: [Kind of surface, Тип поверхности]
  surface.amplitude: [Prior on the height, Априорная высота, m]
  surface.bumps: [Number of bumps, Число поднятий]
  surface.decay.law: [Law of compaction, Закон уплотнения]
  surface.decay.length: [Depth scale of compaction, Масштаб глубины уплотнения, m]
  surface.density: [Density contrast, Скачок плотности, g/cm³]
  surface.exponent: [Steepness of a bump, Крутизна поднятия]
  surface.level: [Prior on the level, Априорный уровень, m]
  surface.width: [Prior on the width, Априорная ширина, m]
values:
  prior=bumps: [Bumps, Поднятия]
  prior=relief: [Relief, Рельеф]
  surface=basin: [Basin, Бассейн]
  surface=contact: [Contact, Контакт]
  surface.decay.law=exponential: [Exponential, Экспоненциальный]
  surface.decay.law=hyperbolic: [Hyperbolic, Гиперболический]
metrics:
  relief_error:
    words: [relief error, ошибка рельефа]
    axis: [depth error (fraction of the relief), "ошибка глубины, доли размаха рельефа"]
    better: less
    against_truth: true
    order: 20
  hypervolume: {words: [hypervolume, гиперобъём], better: more, order: 300}
  membership: {words: [membership, принадлежность], better: more, limits: [0, 1], order: 301}
  forward_runs:
    words: [number of forward runs, число решений прямой задачи]
    better: less
    order: 302
  band_coverage: {words: [coverage of the band, покрытие полосой], limits: [0, 1]}
  band_width: {words: [width of the band, ширина полосы], unit: m}
  draws: {words: [number of admissible surfaces, число допустимых поверхностей]}
  front_size: {words: [number of models on the front, число моделей на фронте]}
  relief_error_max: {words: [greatest relief error, наибольшая ошибка рельефа], better: less}
  search_misfit: {words: [misfit before refinement, невязка до уточнения], unit: field, better: less}
