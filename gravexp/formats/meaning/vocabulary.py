"""The words of labels, as patterns in lower case without accents.

English and Russian are covered best; other languages have their words for height and position.
A space parts the alternatives of a pattern, and `_` stands for the space between two words.
"""


def _any_of(alternatives: str) -> str:
    return "|".join(alternatives.split()).replace("_", " ")


ERROR = _any_of(
    r"""err errors? std stdev stddev sd s_d sigma σ dev deviation unc uncert\w* accuracy precision
    rms noise fehler погр\w* ошибк\w* скп ско точност\w*"""
)
NUMBER = _any_of(
    r"id no nr num number name code index station stn sta point site номер пункт\w* точк\w*"
)
MAGNETIC = _any_of(
    r"""mag magn\w* \w+mag mag(?:comp|cmp|uncmp|lev|res|raw|fin)\w* tmi tfa rmi rtp total_field
    [dδ]_?[tт]a? delta_t магнит\w*"""
)
TENSOR_SYMBOL = r"[gtvwuγ]|[ab](?= )"
TENSOR_AXES = r"[xyz][xyz]|uv|(?!(?<=[tuvw])(?:ne|en|ed|ee)|(?<=g)nd)[ned][nedz]"
ELLIPSOIDAL = _any_of(r"\w*ell?ip\w* ell ellht ellhgt hell hae grs эллипс\w*")
ORTHOMETRIC = _any_of(r"ort[ho]\w* ho hort\w* geoid ahd [am]?[am]sl msnm navd ngvd sea_level egm")
AIRBORNE = _any_of(
    r"\w*(?:gps|gnss|baro|alt)\w* sensor flight flying aircraft plane bird drone uav полет\w*"
)
NO_HEIGHT = _any_of(
    r"""regional trend background \w*calc\w* pred\w* model\w* \w*fit\w* iso [fiot]tc count record
    sample seq\w* flt tie фон\w* регион\w*"""
)
"""Labels that have no kind, and that no height would have."""

_HEIGHT = _any_of(
    r"""z h н zcoord \w*elev\w* \w*heights? \w*hgt ht (?:ortho?|ell|gps|gnss|stn)(?:ht|z|h)
    z(?:gps|gnss) (?:gps|gnss|baro?|g|b)?alt altitud\w* altura upward rl cota cote quota \w*hoe?he
    hoogte høyde hojd korkeus wysokosc vyska rak[ıi]m yukseklik (?:ke)?tinggi\w* 高程 标高 標高 海拔
    высот\w* отметк\w* альтитуд\w*"""
)
_BOUGUER = r"\w*boug\w*|c?s?[cg]?ba"
_GRID = r"(?:utm|mga|amg)_?"

# The first pattern that matches whole words of a label decides its kind.
_WORDS = (
    ("OTHER", r"\w*corrn? cor corrections? поправк\w* \w*type method \w+meth flag quality"),
    ("OTHER", r"diff(?!erence)\w+ (?<=_)units?$ depth_to basement_depth"),
    ("OTHER", r"(?:terrain|topo\w*)_effect"),
    ("MAGNETIC", r"igrf_(?:corrected|removed|reduced)"),
    ("GRADIENT", r"[gt][xyz][xyz]_tc"),
    (
        "CLEARANCE",
        r"""radar\w* r(?:a?d)?_?alt\w* (?:radio|las|laser|lidar)_?alt\w* (?<!baro_)altimeter
        \w*clearance m?agl (?:above|over)_(?:the_)?(?:ground|terrain|surface) радиовысот\w*
        terr?_?clr (?:bird|loop)_(?:height|ht) ^laser$""",
    ),
    (
        "ELEVATION",
        r"""(?:h|z|height|elev\w*|alt\w*)_(?:above|over)_(?:the_)?(?:geoid|ell\w*)
        (?:flight|flying)_(?:alt\w*|height|elev\w*|ht)""",
    ),
    ("LINE", r"(?:flight|flt|survey)_?line"),
    ("GRAVITY", rf"tc_(?:{_BOUGUER}) (?:{_BOUGUER})_tc corrected_grav\w*"),
    (
        "OTHER",
        r"""tc tide drift normal theo\w* igrf diurnal dens(?:ity)? date time year fid fiducial
        flight instrument \w*inst(?:r?h\w*|r)? meter_elev tripod antenna geoid\w* undulation
        n_val\w* zone temp\w* tilt\w* heading azimuth speed pitch roll yaw weight serial project
        нормальн\w* плотност\w* дата время""",
    ),
    ("GRADIENT", rf"gradients? vgg (?:{TENSOR_SYMBOL.replace(' ', '_')})_?(?:{TENSOR_AXES})"),
    ("GRADIENT", r"d_?gz?_d[xyz] градиент\w*"),
    ("OTHER", r"eotvos"),
    ("MAGNETIC", MAGNETIC.replace(" ", "_")),
    (
        "GRAVITY",
        rf"""\w*grav\w* grv {_BOUGUER} free_?air\w* faye [eg]?faa fa cbg isostatic [dδ]?g[zdba]?
        gobs obsg\w* aire_libre ar_livre schwere\w* буге фая грав\w* тяжест\w*""",
    ),
    ("LONGITUDE", r"(?:gps|dd?)?long? lng longitud\w* long?(?:dd|deg|min|sec) 经度 долгот\w*"),
    ("LATITUDE", r"(?:gps|dd?)?lat latitud\w* lat(?:dd|deg|min|sec) 纬度 широт\w*"),
    ("EASTING", rf"x х xcoord xutm east eastings? {_GRID}(?:e|x|east) l?este rechtswert восто\w*"),
    ("EASTING", r"e_utm rechts"),
    ("NORTHING", rf"y ^у$ ycoord yutm north northings? {_GRID}(?:n|y|north) norte hochwert"),
    ("NORTHING", r"n_utm hoch север\w*"),
    ("DISTANCE", r"dist distan\w* offset chainage position расст\w* дистанц\w*"),
    ("SEA_FLOOR", r"bath\w* w(?:ater_?)?depth sea_?(?:floor|bed) глубина_(?:моря|дна|воды)"),
    ("DEPTH", r"depth глубин\w*"),
    (
        "GROUND",
        r"\w*dem demlev d[ts]m srtm topo\w* terrain ground\w* gr?nd\w* surface relief рельеф\w*",
    ),
    ("ELEVATION", _HEIGHT),
    ("ELEVATION", r"orth?o\w* ho hort\w* hell h?ell?ip\w* hae ahd [am]?[am]sl msnm navd ngvd baro"),
    ("ELEVATION", r"el[ev]? hnorm nhn a_s_l s_n_m"),
    ("LINE", r"line profile? traverse профил\w* пр лини\w* маршрут\w*"),
    ("STATION", rf"{NUMBER} unnamed пикет\w* пк"),
    ("VALUE", r"values? val data d?obs observed anom\w* resid\w* field аномал\w* значени\w* поле"),
)
WORDS = [(kind, _any_of(words)) for kind, words in _WORDS]
"""The name of a `Kind`, and the pattern of its words."""
