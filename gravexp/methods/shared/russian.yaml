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
