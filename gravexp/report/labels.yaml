# Words that belong to no method. vocabulary.py gives the form of an entry.
keys:
  run: [Run, Запуск]
  seed: [Random seed, Начальное число генератора]
  method: [Method, Метод]
  experiment: [Experiment, Эксперимент]
  trials: [Number of trials, Число опытов]
  workers: [Number of cores, Число ядер]
  executor: [Executor, Исполнитель]
values:
  "true": ["Yes", Да]
  "false": ["No", Нет]
  "null": [Default, По умолчанию]
  none: [None, Нет]
  auto: [Automatic, Автоматически]
metrics:
  seconds: {words: [time of a trial, время опыта], unit: s, better: less, order: 999}
