# Words for the keys and metrics of block models; see report/vocabulary.py.
keys:
  blocks.bottom: [Depth of the floor, Глубина основания, m]
  blocks.density: [Jump in density, Скачок плотности, g/cm³]
  blocks.layers: [Number of layers, Число слоёв]
  blocks.susceptibility: [Jump in susceptibility, Скачок восприимчивости, SI]
  coupling: [Strength of the coupling, Сила связи моделей]
  descent.damping: [Damping of steps in depth, Демпфирование шага по глубине]
  descent.iterations: [Greatest number of iterations, Наибольшее число итераций]
  descent.memory: [Number of earlier models used, Число прежних моделей]
  descent.ramp: [Iterations of the ramp, Число итераций перехода]
  mixing.criterion: [Criterion of mixing, Критерий смешивания]
  mixing.shared: [What the fields share, Общее для двух полей]
  link: [Link between the models, Связь моделей]
  parts.count: [Number of parts, Число частей]
  parts.split: [How a survey is split, Деление съёмки]
  truth.levels: [Depths of the truths, Глубины истинных моделей]
  models: [Number of starts, Число начальных моделей]
  survey.maps: [Number of surveys, Число съёмок]
  truth.correlation: [Correlation of the two jumps, Корреляция двух скачков]
  truth.density: [True jump in density, Истинный скачок плотности, g/cm³]
  truth.length: [Length of the true variations, Масштаб истинных вариаций, m]
  truth.relief: [Spread of the true log depths, Разброс логарифма истинных глубин]
  truth.susceptibility: [True jump in susceptibility, Истинный скачок восприимчивости, SI]
  truth.variation: [Relative spread of the true jumps, Относительный разброс истинных скачков]
values:
  link=coupling: [Coupling, Общий критерий]
  link=mixing: [Mixing, Смешивание]
  mixing.criterion=correction: [Correction, Поправка]
  mixing.criterion=residual: [Residual, Невязка]
  mixing.shared=both: [Both, Всё]
  mixing.shared=depths: [Depths, Глубины]
  mixing.shared=properties: [Properties, Свойства]
metrics:
  depth_error:
    {words: [depth error, ошибка глубины], unit: m, better: less, against_truth: true, order: 30}
  gravity_depth_error:
    words: [depth error by gravity, ошибка глубины по Δg]
    unit: m
    better: less
    against_truth: true
    order: 31
  magnetic_depth_error:
    words: [depth error by magnetics, ошибка глубины по ΔT]
    unit: m
    better: less
    against_truth: true
    order: 32
  density_error:
    words: [density error, ошибка плотности]
    unit: g/cm³
    better: less
    against_truth: true
    order: 33
  susceptibility_error:
    words: [susceptibility error, ошибка восприимчивости]
    unit: SI
    better: less
    against_truth: true
    order: 34
  misfit_ratio: {words: [misfit over noise, невязка в долях шума], better: less, order: 101}
  iterations: {words: [number of iterations, число итераций], better: less, order: 401}
  density_spread: {words: [spread of the densities, разброс плотностей], unit: g/cm³}
  depth_spread:
    words: [spread of the depths, разброс глубин]
    unit: m
    caveat: &coupled
      - "Agreement between coupled models is not accuracy: they are made to agree."
      - "Согласие связанных моделей — не точность: их сближают принудительно."
  depth_gap:
    words: [gap between the two fields' depths, расхождение глубин по двум полям]
    unit: m
    caveat: *coupled
  reached: {words: [share that fit the data, доля подобранных опытов], better: more, limits: [0, 1]}
