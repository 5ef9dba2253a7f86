# The notes on reading a survey, in Russian; see report/stored_text.py.

# Columns, lines and units
"column {n}": "столбец {}"
"column {n} ({name})": "столбец {} ({})"
"line {}": "строка {}"
"lines {}": "строки {}"
"{n} more": "ещё {}"
"ft": "футы"
"US survey ft": "геодезические футы США"
"uGal": "мкГал"
"µGal": "мкГал"
"um/s2": "мкм/с²"
"µm/s²": "мкм/с²"
"m/s2": "м/с²"
"m/s²": "м/с²"
"Eotvos": "Э"

# Coordinates and heights
"data.length_unit overrides the label of {}.":
  "Ключ data.length_unit заменил единицу из заголовка: {}."
"Distances were taken as m; data.length_unit changes that.":
  "Расстояния приняты в метрах; это меняет ключ data.length_unit."
"Distances were converted from {} to m.": "Расстояния переведены в метры; исходная единица: {}."
"Longitude and latitude, taken as WGS 84, were projected to {name}.":
  "Долгота и широта, принятые в WGS 84, пересчитаны в проекцию {}."
"Longitude and latitude, on {name}, were projected to {name}.":
  "Долгота и широта в системе {} пересчитаны в проекцию {}."
"Elevations are the ground in {} plus the clearance in {}.":
  "Высоты получены как сумма рельефа ({}) и высоты над ним ({})."
"There are no elevations, so z is 0; data.elevation changes that.":
  "Высот нет, поэтому z = 0; это меняет ключ data.elevation."
"There are no elevations, so z is the clearance in {} over flat ground; topography.file gives the ground.":
  "Высот нет, поэтому z — высота над плоской поверхностью ({}); рельеф задаёт ключ topography.file."
"By {}, the sensor is about {n} m above the ground; {} ignores it.":
  "Как показывает {}, датчик находится примерно в {} м над землёй; {} отключает этот столбец."
"The heights in {} were converted from {} to m.":
  "Высоты ({}) переведены в метры; исходная единица: {}."
"Elevations were converted from {} to m.": "Высоты переведены в метры; исходная единица: {}."
"The stations were put at the depths of {}, below z = 0; data.z=none ignores it.":
  "Пункты помещены ниже z = 0, на глубины, которые даёт {}; data.z=none отключает его."
"Elevations are too large for {}, and were taken as m.":
  "Высоты слишком велики для единицы «{}» и приняты в метрах."
"Elevations were taken as {} too; data.z_unit changes that.":
  "Для высот принята та же единица ({}); это меняет ключ data.z_unit."
"{name} distorts this survey unevenly: lengths remain wrong by up to {n}.":
  "Проекция {} искажает съёмку неравномерно: ошибка длин достигает {}."
"Give longitude and latitude without data.crs, or cut out a smaller part with data.window.":
  "Задайте долготу и широту без data.crs или вырежьте меньшую часть ключом data.window."
"x and y are a mirror image of the file's longitude and latitude.":
  "Координаты x и y зеркальны долготе и широте из файла."
"Either x is the northing, which data.x and data.y can say, or the degrees lack their sign.":
  "Либо x направлен на север (это задают data.x и data.y), либо у градусов потерян знак."
"A metre on the ground is {n} m on this map.":
  "Метру на местности соответствует {} м на этой карте."
"Positions are the map's, whereas sizes, depths and masses are true.":
  "Положения даны в координатах карты, а размеры, глубины и массы — истинные."
"The station {} lies {n} m from the rest, which span only {n} m.":
  "Пункт ({}) удалён на {} м от остальных, которые занимают лишь {} м."
"The stations {} lie {n} m from the rest, which span only {n} m.":
  "Пункты ({}) удалены на {} м от остальных, которые занимают лишь {} м."
"on {}": "{}"
"at {}": "при {}"
"elsewhere": "в других местах"
"Check the coordinates, or leave it out with {}.": "Проверьте координаты или исключите его: {}."
"Check the coordinates, or leave them out with {}.": "Проверьте координаты или исключите их: {}."
"Repeated stations were averaged, which leaves {n} fewer.":
  "Повторные наблюдения осреднены; пунктов стало меньше на {}."
"The stations were read as a map; data.profile=true makes a profile.":
  "Пункты прочитаны как площадная съёмка; data.profile=true делает из них профиль."
"The stations lie within {n} m of a line, and were read as a profile: x runs from easting {n}, northing {n} at azimuth {n}.":
  "Пункты лежат не дальше {} м от прямой и прочитаны как профиль: x отсчитывается от точки (восток {}; север {}) по азимуту {}."
"data.profile=false keeps the map.": "data.profile=false оставляет съёмку площадной."
"data.thin kept {n} of {n} stations.":
  "После прореживания (data.thin) осталось пунктов: {} из {}."
"The {name} was taken from {}, not from column {}; {} chooses another.":
  "Для величины {} взят {}, а не столбец {}; другой выбирает ключ {}."
"The stations were put at sea level, over the floor in {}.":
  "Пункты помещены на уровень моря, над дном, которое задаёт {}."
"If they stood on it, set {}; {} confirms the reading.":
  "Если они стояли на дне, задайте {}; {} подтверждает такое прочтение."
"Heights were taken from {}, not from {}; data.z chooses another.":
  "Для высот взят {}, а не {}; другой выбирает ключ data.z."
"As elevations, {} would lie {n} m below the ground, so it was taken as the height above it.":
  "Если бы {} содержал отметки, пункты лежали бы на {} м под землёй, поэтому он принят за высоту над ней."
"If that is wrong, set {}; {} confirms the reading.":
  "Если это не так, задайте {}; {} подтверждает такое прочтение."
"Beside an altimeter, {} was taken as the sensor's elevation.":
  "В файле есть высотомер, и {} принят за отметку датчика."
"If it is the ground's, set {}; {} confirms the reading.":
  "Если это отметка рельефа, задайте {}; {} подтверждает такое прочтение."
"No label names the heights, and {} was taken for them.":
  "Ни один заголовок не называет высоты, и за них принят {}."
"If the file has none, set data.z=none; {} confirms the reading.":
  "Если высот в файле нет, задайте data.z=none; {} подтверждает такое прочтение."

# Values and their errors
"Values were taken as {}; data.value_unit changes that.":
  "Для значений принята единица {}; это меняет ключ data.value_unit."
"Values were converted from {} to {}.": "Значения переведены из {} в {}."
"data.value_unit overrides the unit in the label of {}.":
  "Ключ data.value_unit заменил единицу из заголовка: {}."
"The errors in {} are in another unit, and not used.":
  "Погрешности ({}) даны в другой единице и не используются."
"The errors in {} are all zero or missing, and not used.":
  "Все погрешности ({}) нулевые или пропущены и не используются."
"Errors that are zero or missing ({n}) became the median.":
  "Нулевые и пропущенные погрешности ({}) заменены медианой."

# Which column is which
"The values in {} ({}) look like elevations, and the elevations in {} ({}) like an anomaly.":
  "Значения ({}; {}) похожи на высоты, а высоты ({}; {}) — на аномалию."
"If so, set {}; {} confirms the reading.":
  "Если так, задайте {}; {} подтверждает нынешнее прочтение."
"The northings in {} ({} m) rise and fall along x like the ground under a profile.":
  "Северная координата ({}; {} м) растёт и убывает вдоль x, как рельеф под профилем."
"If they are elevations, set {}; {} confirms the reading.":
  "Если это высоты, задайте {}; {} подтверждает нынешнее прочтение."
"X (near {n}) was read as east and Y (near {n}) as north, but they look like Gauss-Krüger coordinates, in which X is north.":
  "X (около {}) прочитан как восток, а Y (около {}) как север, но они похожи на координаты Гаусса — Крюгера, где X направлен на север."
"If so, the map is mirrored: set {}; {} confirms the reading.":
  "Если так, карта зеркальна: задайте {}; {} подтверждает нынешнее прочтение."
"{} is the same in every row of {}, so the stations form a line.":
  "Координата {} ({}) одинакова во всех строках, поэтому пункты лежат на прямой."
"If {} ({}) is the true {}, set {}; {} confirms the reading.":
  "Если {} ({}) и есть координата {}, задайте {}; {} подтверждает нынешнее прочтение."
"The values were taken from {}, not from column {}; data.value chooses another.":
  "Для значений взят {}, а не столбец {}; другой выбирает ключ data.value."
"The anomaly was taken from {}, not from column {}; data.value chooses another.":
  "Для аномалии взят {}, а не столбец {}; другой выбирает ключ data.value."
"Columns {} all look like errors, so none was used; choose one with data.error.":
  "Столбцы {} все похожи на погрешности, поэтому не взят ни один; выберите нужный ключом data.error."
"Column {} was not used; if it is a coordinate, set data.y or data.z.":
  "Столбец {} не использован; если это координата, задайте data.y или data.z."
"No label says so, but the file was read with {}; see {}.":
  "Заголовки этого не говорят, но файл прочитан так: {}; см. {}."
"{} as x": "{} как x"
"{} as y": "{} как y"
"{} as z": "{} как z"
"{} as value": "{} как значение"
"{} as error": "{} как погрешность"

# Rows
"Rows skipped: {}.": "Пропущено строк: {}."
"{} (line(s) {})": "{} (в файле: {})"
"{n} above the data": "{} над данными"
"{n} of zeros that ends the data": "{} из нулей в конце данных"
"{n} on other lines": "{} на других профилях"
"{n} outside data.window in {}": "{} вне data.window по {}"
"{n} with text such as {name} in {}": "{} с текстом вроде {} ({})"
"{n} with a missing value in {}": "{} с пропуском ({})"
"{n} with a dummy in {}": "{} с кодом пропуска ({})"
"{n} with the dummy position 0, 0": "{} с условным положением 0, 0"
"{n} with too few or too many fields": "{} с неверным числом полей"
"{n} with a comment": "{} с комментарием"
"{n} with no numbers": "{} без чисел"
"{n} with totals": "{} с итогами"
"The survey has {n} lines ({name}); data.line=NAME keeps one.":
  "Профилей в съёмке: {} ({}); data.line=ИМЯ оставляет один."
"In column {n}, {name} was read as {name}; data.decimal=point|comma settles such numbers.":
  "В столбце {} запись {} прочитана как {}; такие числа уточняет data.decimal=point|comma."
"Only sheet {name} holds a survey; data.sheet reads another.":
  "Съёмка есть только на листе {}; другой лист задаёт ключ data.sheet."

# Doubts about units
"Distances are in {}, and elevations (up to {n}) may be in {} or in m.":
  "Единица расстояний — {}, а единицей высот (до {}) могут быть {} или метры."
"Set {}.": "Задайте {}."
"By the file's longitude and latitude, x and y are in {}.":
  "Судя по долготе и широте в файле, единица x и y — {}."
"Set {}, or data.length_unit=m to confirm metres.":
  "Задайте {} или подтвердите метры: data.length_unit=m."

# Files and their coordinate systems
"Eötvös": "Э"
"Its #MAP_PROJECTION is not one that gravexp knows; see data.crs.":
  "Проекция из #MAP_PROJECTION программе неизвестна; см. data.crs."
"The {name} beside the file names {name}; data.crs overrides that.":
  "Файл {} рядом с данными указывает систему {}; её заменяет ключ data.crs."
"The file's titles name {name}; data.crs overrides that.":
  "В заголовках файла указана система {}; её заменяет ключ data.crs."
"The file's coordinate system ({name}) is not understood, so its scale and north were taken as true.":
  "Система координат файла ({}) не распознана, поэтому её масштаб и север приняты за истинные."
"Name it with data.crs.": "Задайте её ключом data.crs."
"The labels do not match the columns one to one.":
  "Заголовки не соответствуют столбцам один к одному."
"They were read as {}, but {} suits the numbers as well.":
  "Они прочитаны как {}, но числам отвечает и {}."
"{n} that do not fit the .dfn": "{} не по описанию .dfn"
"As {} follows the ground, it was taken as the sensor's elevation.":
  "Поскольку {} повторяет рельеф, он принят за отметку датчика."
"If it is the clearance, set {}; {} confirms the reading.":
  "Если это высота над землёй, задайте {}; {} подтверждает нынешнее прочтение."
