# The notes that several methods write, in Russian; see report/stored_text.py.
"{} RMS": "{} (среднеквадратичное)"
"{} at the worst station": "{} в худшем пункте"
"{} on average": "{} в среднем"
"Kept {n} of {n} stations, about {n} m apart; data.thin sets that distance, and data.window cuts out one anomaly.":
  "Оставлено пунктов: {} из {}, с шагом около {} м; шаг задаёт data.thin, а data.window вырезает одну аномалию."
"The stations were taken to stand on the ground, so depths count from them; for an airborne survey give topography.clearance.":
  "Принято, что пункты стоят на земле, и глубины отсчитаны от них; для аэросъёмки задайте topography.clearance."
"The stations lie about {n} m below the ground.":
  "Пункты лежат примерно на {} м ниже поверхности земли."
"Unless they are in a mine, check that the survey and the topography share their datum and unit.":
  "Если они не в шахте, проверьте, что у съёмки и рельефа одни система высот и единица."

# The geomagnetic field, and the reduction of observed gravity
"The geomagnetic field is that of the IGRF at longitude {n}, latitude {n} on {name}: {}.":
  "Геомагнитное поле взято из IGRF для долготы {} и широты {} на {}: {}."
"Normal gravity is that of {name} at each station's latitude and height.":
  "Нормальная сила тяжести вычислена для {} на широте и высоте каждого пункта."
"The height datum is the ellipsoid, so the free-air anomaly is the gravity disturbance.":
  "Высоты отсчитаны от эллипсоида, поэтому аномалия в свободном воздухе есть возмущение силы тяжести."
"The height datum was assumed to be the ellipsoid, so the free-air anomaly is the gravity disturbance.":
  "Принято, что высоты отсчитаны от эллипсоида, поэтому аномалия в свободном воздухе есть возмущение силы тяжести."
"The height datum is sea level (the geoid).": "Высоты отсчитаны от уровня моря (геоида)."
"The height datum was assumed to be sea level (the geoid); for ellipsoidal heights give reduce.datum=ellipsoid.":
  "Принято, что высоты отсчитаны от уровня моря (геоида); для эллипсоидальных задайте reduce.datum=ellipsoid."
"Normal gravity was continued down to the {n} station(s) below sea level.":
  "Нормальное поле продолжено вниз к пунктам ниже уровня моря; их {}."
"Normal gravity was continued down to the {n} station(s) below the ellipsoid.":
  "Нормальное поле продолжено вниз к пунктам ниже эллипсоида; их {}."
"The terrain's density is {n} g/cm³.": "Плотность промежуточного слоя равна {} г/см³."
"The terrain's density is {n} g/cm³; reduce.density gives another, or auto to estimate it.":
  "Плотность промежуточного слоя равна {} г/см³; другую задаёт reduce.density, а значение auto оценивает её."
"The terrain's density was estimated as {}, which leaves the anomaly least like the relief.":
  "Плотность промежуточного слоя оценена в {}: при ней аномалия меньше всего похожа на рельеф."
"Geology that follows the relief would bias it.":
  "Если геология повторяет рельеф, оценка смещена."
"A free-air anomaly of {n} mGal is found nowhere on Earth.":
  "Аномалии в свободном воздухе в {} мГал на Земле не бывает."
"Check that latitude and longitude are not swapped, and the unit of the heights.":
  "Проверьте, не перепутаны ли широта и долгота, и единицу высот."
"The Bouguer correction is that of a level slab; topography.file adds the terrain's.":
  "Поправка Буге вычислена для плоского слоя; topography.file добавляет поправку за рельеф."
"Ground below sea level is under water of {n} g/cm³, unless reduce.sea=false.":
  "Местность ниже уровня моря покрыта водой плотностью {} г/см³, если не задано reduce.sea=false."
"Ground below the datum is dry land, unless reduce.sea=true.":
  "Местность ниже нуля высот считается сушей, если не задано reduce.sea=true."
"The terrain's effect is that of prisms {n} m wide and more.":
  "Влияние рельефа вычислено по призмам шириной от {} м."
"They reach at least {n} m past the stations; beyond them the ground is level at {n} m.":
  "Они выходят за пункты не менее чем на {} м; дальше поверхность ровная, на отметке {} м."
"The topography misses {n} station(s), whose anomalies are poor.":
  "Пунктов за пределами рельефа: {}; аномалии в них ненадёжны."
"The stations are about {n} m above the topography, and were left there.":
  "Пункты лежат примерно на {} м выше рельефа и там оставлены."
"The stations are about {n} m below the topography, and were left there.":
  "Пункты лежат примерно на {} м ниже рельефа и там оставлены."
"If they stand on the ground, the two differ in datum or unit: give reduce.on_ground=true.":
  "Если они стоят на земле, то различаются системы высот или единицы: задайте reduce.on_ground=true."
"The topography was moved by {n} m RMS to meet the stations.":
  "Рельеф подогнан к пунктам; среднеквадратичный сдвиг {} м."
