# The notes of block models, in Russian; see report/stored_text.py.
"Agreement between the two fields' models is not accuracy: each has borrowed from the other.":
  "Согласие моделей по двум полям — не точность: каждая заимствует у другой."
"Agreement between coupled models is not accuracy: they are made to agree.":
  "Согласие связанных моделей — не точность: их сближают принудительно."
"The spread of independent runs shows better, though not fully, what the data leave open.":
  "Разброс независимых решений лучше, хотя и не полностью, показывает, чего данные не определяют."
"The blocks are {n} layer(s) (blocks.layers) of {} columns, {} m wide, with tops within {} m.":
  "Слоёв блоков: {} (blocks.layers); колонок: {}, шириной {} м; кровли лежат в пределах {} м."
"They have no bottom.": "Снизу блоки не ограничены."
"They have no bottom, and the outermost go on sideways (grid.x and grid.y end them).":
  "Снизу блоки не ограничены, а крайние продолжаются в стороны (их ограничивают grid.x и grid.y)."
"They end {n} m down (blocks.bottom).": "Блоки кончаются на глубине {} м (blocks.bottom)."
"They end {n} m down (blocks.bottom), and the outermost go on sideways (grid.x and grid.y end them).":
  "Блоки кончаются на глубине {} м (blocks.bottom), а крайние продолжаются в стороны (их ограничивают grid.x и grid.y)."
"survey {n}": "съёмки {}"
"the survey": "съёмки"
"No noise level is known for {}, so {n} of its range, {n} {}, was aimed for; {} sets it.":
  "Уровень шума {} неизвестен, поэтому целью принято {} её размаха, {} {}; его задаёт ключ {}."
"After {n} iteration(s) the misfit of {} is {n} {}, {n} times its noise level.":
  "Выполнено итераций: {}; невязка {} равна {} {}, её отношение к уровню шума — {}."
"Try narrower blocks (grid.cell), wider limits (blocks.*), more descent.iterations or background=linear; or raise the level, since a file's errors leave out what blocks cannot draw ({}).":
  "Попробуйте более узкие блоки (grid.cell), более широкие пределы (blocks.*), больше descent.iterations или background=linear; либо повысьте уровень шума: погрешности в файле не учитывают того, что блоками не описать ({})."
"Fitted a constant background (background=none|constant|linear).":
  "Подобран постоянный фон (background=none|constant|linear)."
