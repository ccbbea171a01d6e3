"""What a header means, in Spanish or English."""

import re
from collections.abc import Iterable
from enum import Enum
from functools import lru_cache
from typing import NamedTuple

from storage.readers.cells.spelling import fold, without_footnote
from storage.readers.cells.units import bracketed, is_unit, spaced, units_in, without_brackets, without_units


class Meaning(NamedTuple):
    name: str
    # Whether the header says this and nothing more: `Captura (t)`, but not `Captura de anchoveta`.
    exact: bool


class Label(Enum):
    """What a column of names tells apart, and so what may be done with rows that differ in it."""

    SPECIES = "species"
    STATION = "stations"
    TRIP = "trips"
    PART = "places or fleets"
    UNIT = "units"
    REMARK = "remarks"
    COUNTER = "row numbers"
    OTHER = "other"


PARTS_IN_A_YEAR = {
    "semestre": 2, "semester": 2, "cuatrimestre": 3, "trimestre": 4, "quarter": 4, "bimestre": 6,
    "quincena": 24, "semana": 52, "week": 52,
}  # fmt: skip
PART_OF_YEAR = re.compile(rf"\b({'|'.join(PARTS_IN_A_YEAR)})\b")

_FILLERS = re.compile(
    r"\b(de|del|la|el|los|las|en|a|al|of|the|in|at|total|totales|mensual|monthly|anual|annual)\b"
    r"|(?<=\w) (per|por) (month|mes|year|ano)\b"
)
_LENGTH = (
    "((standard |fork )?(talla|longitud|length|largo)( patron| estandar| horquilla| furcal)?|l[thf]|[tfs]l)"
)
_MEAN = "(mean|media|medio|promedio|average|avg)"
_SPAWNERS = "(spawners?|spawning|desovantes?|reproductor(es|a)|parental)"
# The whole header, less its units and small words. "a o" and "ao" are año in a code page that we don't read.
_EXACT = {
    "year": "ejercicio( fiscal)?|ano|anos|anio|anho|anno|agno|ao|year|years|yr|yy|yyyy|aaaa|temporada"
    "|annee|any|jahr|jaar|ar|aar|rok|tahun|год|年",
    "month": "mes|meses|month|months|mon|mo|seas|season|(ano|year) ?(mes|month)|(mes|month) ?(ano|year)"
    "|yyyymm|mois|mese|monat|maand|maned|manad|bulan|месяц|月",
    "day": "dia|day|dd|dy",
    "date": "fecha|date|time|datetime|date time|timestamp|fecha hora|fecha y hora|periodo|period|tiempo|ds"
    "|(yyyy|aaaa) ?mm ?dd( ?hh)?",
    "hour": "hora|hour|hh|hr",
    "quarter": "quarter|trimestre|trim|qtr",
    "week": "((n|no|num|numero|iso) )?(semana|week|wk)( number)?",
    "day_of_year": "doy|y ?day|jday|day year|(julian|ordinal) day|dia (ano|juliano)|(yyyy|aaaa) ?ddd",
    "factor": "(raising|expansion|sub ?sampl\\w+|sub) ?factor|(factor )?(expansion|elevacion|ampliacion)"
    "|factor ponderacion",
    "age": "age|ages|edad|edades|(grupo|clase) edad|age (group|class)",
    "sex": "sex|sexo",
    "survey": "survey|crucero|campana|serie|series|metodo|method|prospeccion",
    "vessel_class": "(vessel |size )?class|clase( embarcacion| barco)?|estrato|categoria( embarcacion)?",
    "catch": "catch|catches|capturas?|desembarques?|desembarcos?|landings?|descargas?|arribos|yield|ct|obs c"
    "|captures?|debarquements?|catture|sbarchi|fangst|anlandungen|vangst|afli|улов|вылов|漁獲量"
    "|(peso|volumen) (desembarcado|capturado)|desembarcad[oa]s?|landed( weight)?|(live|round) weight",
    "other_catch": "other catch(es)?|otras? capturas?|captura otros",
    "effort": "(fishing )?effort|esfuerzo( pesca| pesquero)?|esforco( pesca)?|effort peche|sforzo"
    "|nombre (sorties|marees)",
    "cpue": "cpue|c p u e|lpue|captura por unidad esfuerzo|catch per unit effort",
    "sst": "sst|tsm|t s m|wtmp|w ?temp|(analysed|mean) sst|(sea )?surf(ace)? temp(erature)?"
    "|(sea )?water temp(erature)?"
    "|temp(eratura)? (sup(erficial|erficie)?( mar)?|mar|agua)",
    "upwelling": "upwelling( index)?|(indice )?(surgencias?|afloramiento)|bakun( index)?|indice bakun",
    "closed": "closed|veda|closed season",
    "catch_with_effort": "catch with effort",
    "index": "bt|obs i|(standardi[sz]ed |relative )?(abundance )?index"
    "|indice( abundancia)?( estandarizado| relativ[oa])?",
    "biomass": "biomass|biomasa",
    "vessels": "((n|no|num|numero|number) )?(vessels|boats|barcos|embarcaciones|naves|buques)",
    "hold_capacity": "hold( capacity)?|capacidad( bodega| acarreo)?|bodega",
    "daily_eggs": "daily eggs?( production)?|produccion diaria( huevos)?|huevos diarios",
    "spawning_fraction": "spawning fraction|fraccion (desovante|desove|hembras desovantes)|frecuencia desove",
    "female_fraction": "female fraction|sex ratio|(fraccion|proporcion) (hembras|sexual)",
    "batch_fecundity": "(batch )?fecundity|fecundidad( parcial)?",
    "female_weight": f"({_MEAN} )?female weight|peso ({_MEAN} )?hembras?",
    "spawner_density": f"{_SPAWNERS} density|densidad( {_SPAWNERS})?",
    "spawner_biomass": f"{_SPAWNERS}( stock)?( biomass)?|ssb|(biomasa|stock) {_SPAWNERS}",
    "recruits": "recruits|recruitment( index)?|reclutas|(indice )?reclutamiento",
    "weight": f"({_MEAN} )?(weight|peso|wt)( {_MEAN})?",
    "imputed": "imputed|imputad[oa]",
    "min_length": f"min(imum)? {_LENGTH}|{_LENGTH} min(ima)?",
    "max_length": f"max(imum)? {_LENGTH}|{_LENGTH} max(ima)?",
    "mean_length": f"{_MEAN} {_LENGTH}|{_LENGTH} {_MEAN}",
    "length": f"{_LENGTH}|tallas|long( patron| estandar| horquilla| furcal| [cm]m)+"
    "|(length|lngt|size) (class|bin)|(clase|intervalo|rango) tallas?|marca clase",
    "count": "count|n|number|numbers|numero|frecuencia|frequency|freq|individuos|ejemplares",
    "percent": "%|percent(age)?|porcentaje|pct|propor[tc]ion",
    "mature": "((%|percent|porcentaje|propor[tc]ion|fraction|fraccion) )?(mature|maturity|madur[oa]s?"
    "|madurez)",
    "value": "value|valor|dato|data|obs value|measure values",
    "cv": "cv|c v",
    "se": "se|std error|standard error|error estandar",
}
# A word that suggests the meaning, whatever else the header says. The first that fits wins.
_SUGGESTED = {
    "date": "fecha|(?<!to )date|datum|^time|^periodo|^week \\w+ing$|^(zarpe|arribo|recalada|llegada)$",
    "cpue": "cpue|(captura|catch) (por|per) (unidad|unit|viaje|trip|lance|set|dia|day|hora|hour|trampa|trap)",
    "year": "^(ano|anio|year)|year$",
    "month": "^(mes|month)|month$",
    "day": "^(dia|day)",
    "hour": "^(hora|hor arr)",
    "effort": "effort|esfuerzo|viajes|trips|mareas|lances|hauls|sets|anzuelos|hooks|dias (pesca|efectivos)"
    "|fishing (days|hours)|(days|hours) fished|days (sea|absent)|dias mar|viagens|horas pesca|sorties"
    "|jours (mer|peche)|giorni (di )?(pesca|mare)|seetage|fangtage|zeedagen|fiskedager|havdage"
    "|(jumlah|nb|nombre|count|cantidad) trip|trip count"
    "|^(n|no|nro|num|numero|number) (desembarques|descargas|arribos|landings)$",
    "sst": f"sst|tsm|^({_MEAN} |ocean |sea )*temp(eratur[ae])?"
    f"( ({_MEAN}|mar|agua|sup\\w*|grados|deg\\w*|celsius|o?[cf]))*$",
    "upwelling": "upwelling|surgencias?|afloramiento|^b?e?uti$|beuti|cuti",
    "catch": "catch|capturas?|desembarques?|desembarcad[oa]s?|landings?|landed|descargas?|peso vivo"
    "|(live|round) weight|^harvest$|\\w*(水揚|漁獲)\\w*"
    "|^volumen$|^produccion$|captures|catture|debarquements|fangst|anlandungen|вылов|улов|rundvekt",
}
_PER_BOAT = "(por|per) (embarcacion|barco|lancha|panga|pescador|vessel|boat|fisher)"
# These turn a quantity into something else: its price, its error, or where it was taken.
_SOMETHING_ELSE = re.compile(
    r"\b(valor|value|precio|price|revenue|ingresos?|importe|acum\w*|cum\w*|anom\w*|ssta|atsm|flag|qc|quality|calidad"
    r"|error|sd|se|cv|std|desv\w*|var|variacion|change|cuota|quota|limit|tac|incidental|by|descart\w+|discard\w*"
    r"|aire?|fondo|bot|bottom|dew|min|max|minim\w+|maxim\w+|lag|anterior|previous|forecast|pronostico"
    r"|clave|codigo|code|id|nombre|name|tipo|type|lugar|sitio|site|puerto|port|zona|area|units?|porcentaje"
    r"|vorjahr\w*|invendu\w*|factor|share|rate|ratio|tasa|diff|advice"
    r"|advised|recomendada|permisible|permitida|predicted|fitted|smooth\w*|rolling"
    r"|moving|movil|sqrt|uncertainty|percent|clim\w*|mask|source|fuente)\b|%"
)
_LABELS = {
    Label.REMARK: "notas?|notes?|obs|observacion(es)?|coment\\w+|comments?|remarks?|flag|status|estatus"
    "|version"
    "|revision|fuente|source|calidad|quality",
    Label.COUNTER: "^(|id|x|n|no|num|nro|index|item|fila|row|unnamed 0|column \\d+)$",
    Label.UNIT: "^((effort|catch|weight|cpue) )?(unidad|unidades|units?|measure|medida|uom|unite)"
    "( (medida|measure|name|esfuerzo|captura|peso|effort|catch))*$|^(effort type|tipo esfuerzo)$",
    Label.SPECIES: "^(stock|fao|art|arter|fish|pez|peixe|poisson|вид)$|fis(ke?|ch)art|(vis)?soort|tegund|魚種"
    "|especes?|specie|especies?|species|spp?"
    "|recursos?|taxon|taxa|producto|(cod|cd|id) esp"
    "|nombre (principal|comun|cientifico|vulgar)"
    "|(common|scientific|nmfs|afs) name|fao code|codigo fao|al(ph|f)a ?3",
    Label.STATION: "estacion|station|stn|position|posicion|lat|latitude?|lon|long|longitude?|depth"
    "|profundidad|prof|zlev"
    "|altitude|boya|buoy|sensor",
    Label.TRIP: "vessel(?! nationality)|boat|barco|buque|embarc|embarcacion|nave|lancha|panga|matricula"
    "|activo|viaje|trip|marea|lance|haul|tow|folio|aviso|ticket|receipt|pescador|fisher"
    "|(fartøy|fartøj|fartyg)\\w*|navire|bateau|navio|embarcacao|schiff|fahrzeug|vaartuig|kapal",
    Label.PART: "puertos?|ports?|caleta|oficina|office|flota|fleet|zona|zone|area|subarea|region"
    "|subregion|estado"
    "|state|entidad|porto|pais|country|provincia|departamento|municipio|comuna|county|litoral|localidad|lugar|sitio|site"
    "|location|arte|gear|aparejo|sector|subsector|fishery|pesqueria|class|clase|estrato|categoria|planta|plant"
    "|empresa|company|cooperativa|cofradia|lonja|muelle|destino|unidad economica|agente"
    "|nationality|agency|bandera|pabellon|geo|quincena|semana|week",
}
# The whole header of a column that names one of these, less the words that say it is a name or a number.
_IDENTIFIES = {
    "trip": "(fishing )?(viaje|trip|marea)( pesca)?",
    "ticket": "folio( .+)?|aviso( arribo)?|((fish|landing) )?(ticket|receipt)|bitacora|ftid",
    "set": "lance|cala|haul|tow|set",
    "vessel": "vessel|boat|barco|buque|embarc|embarcacion|nave|lancha|panga|matricula|activo|pescador|fisher",
    "port": "puerto|port|caleta|oficina|office",
}
# Likewise for what is kept with each trip. PROCED is the ground in Chile's landings.
_DESCRIBES = {
    "vessel": _IDENTIFIES["vessel"] + "|ship|cfr|matricula (embarcacion|nave|barco)|vessel registration",
    "area": "(fishing |stat |statistical )?(grounds?|area|zone|subarea|rectangle|block)|caladero|banco|proced"
    "|procedencia|cuadricula|(zona|area|lugar|sitio) ?(pesca|captura|extraccion)|zona|subzona",
    "gear": "(fishing )?gear( type)?|(tipo )?(arte|aparejo)( pesca)?|metodo pesca|metier",
    "mean_weight": f"{_MEAN} (body |individual )?(weight|wt)|peso {_MEAN}( individual)?|peso individual",
}
_NUMBERING = re.compile(r"\b(n|no|nr|nro|num|numero|number|id|cod|codigo|code|clave|rnp|nombre|name)\b")
# Enough common names to know a column of species under a header that we do not know.
_SPECIES = re.compile(
    r"\b(ancho[av]\w*|boqueron|sardin\w+|jurel|caballa|macarela|mackerel|merluza|hake|atun|tuna|bonito|barrilete"
    r"|skipjack|yellowfin|albacor[ae]|calamar|squid|jibia|pota|pulpo|octopus|camaron|shrimp|langost\w+|lobster"
    r"|jaiba|crab|erizo|urchin|abulon|abalone|almeja|clam|tiburon|shark|corvina|lisa|lenguado|herring|arenque"
    r"|salmon|cod|bacalao|perico|pejerrey|reineta|engraulis|sardinops|trachurus|scomber|merluccius|thunnus"
    r"|cabinza|lorna|cachema|cojinova|congrio|machuelo|samasa|huachinango|mojarra|pescadilla"
    r"|plaice|turbot|haddock|saithe|whiting|sprat|torsk|hyse|sild|makrell|cavala|carapau|merlu|maquereau)\b"
)

# Words that show names to be those of places, gears or fleets. They are grounds for an answer, and no more.
_PARTS = re.compile(
    r"\b(\w*(hafen|havn|hamn|haven|gebiet|gebied|omrade|fylke|redskap|kommun)\w*|criee|halle|engin|quartier"
    r"|lonxa|lota|aparelho|frota|distri\w+|divis\w+|coast|costa|isla|island|bahia|bay|golfo|gulf|puerto|port"
    r"|caleta|norte|sur|centro|(north|south|east|west)(ern)?|nord|sud|pacifico?|atlantico?|zona|zone|area"
    r"|region|industrial|artesanal|artisanal|commercial|recreational|inshore|offshore|ribere\w+|altura|flota"
    r"|fleet|eslora|length group|cerco|arrastre|palangre|espinel|enmalle|trawl\w*|seine\w*|long ?line\w*"
    r"|gill ?nets?|semest\w+)\b"
)
_CLIMATE = "oni|roni|pdo|mei|icen|soi|npgo|nao|amo|tni|iod|dmi"
_LOGARITHM = re.compile(
    r"\b(?:log ?10|log|ln|logs|logged|logarit\w+)(?:\b(?! ?books?| ?sheet)|(?=cpue|index|catch))"
)
_ERROR = re.compile(r"(cv|se) (.+)|(.+) (cv|se)")
STATUS = re.compile(r"(prelimin|provis|definitiv|revis|correg|correct)\w+|final(es)?|original|amended")
# Rows that are no landing of wild fish.
VOID = re.compile(
    r"(cancel|anulad|annul|rechazad|reject|invalid|void|eliminad|delet|duplica|borrador|draft"
    r"|supersed|reemplazad"
    r"|sustituid|descart|discard|dead discard|liberad|released|devuelt|rejet"
    r"|supprim|storn|inactiv|withdrawn|acuacultura|acuicultura|aquacultur"
    r"|project(ed|ion)|proyec(tad|cion)|forecast|pronostic|predict|simulat|simulad)\w*"
    r"( \w+)?|no valid[oa]|not valid|(dad[oa] )?de baja"
)
# Catch over anything but time is a rate: t/viaje.
_RATE = re.compile(
    r"/ ?(viaje|trip|marea|lance|set|haul|d[ií]a|day|h|hr|hora|hour|barco|vessel|\d+)s?\b"
    r"|\b(kgs?|t|tm|tons?|lbs?) ?/ ?(?!a[nñ]o|year|yr|mes|month|[ay]\b)[^\W\d]",
    re.I,
)


def _words(header: str) -> str:
    words = fold(spaced(without_brackets(without_footnote(header))))
    return " ".join(_FILLERS.sub(" ", re.sub(r"^a\W?o\b", "ano", words)).split())


@lru_cache(maxsize=4096)
def meaning(header: str) -> Meaning | None:
    words = _words(header)
    if index := re.fullmatch(rf"(?:index |indice )?({_CLIMATE})(?: index| v2)?|climate (\w+)", words):
        return Meaning(f"climate_{index[1] or index[2]}", True)
    error = _ERROR.fullmatch(fold(header).removesuffix(" %"))
    if error and not is_unit(error[2] or error[3]) and (of := meaning(error[2] or error[3])):
        is_series = of.name.startswith(("index", "biomass", "cpue"))
        return Meaning(f"{of.name}_{error[1] or error[4]}", True) if is_series else None
    if logarithm_in(header) and (plain := meaning(_LOGARITHM.sub("", fold(spaced(header))))):
        return Meaning(plain.name, False)
    return _plain_meaning(header, words)


def logarithm_in(header: str) -> str:
    return found[0].replace(" ", "") if (found := _LOGARITHM.search(fold(spaced(header)))) else ""


def says_something_else(header: str) -> bool:
    return bool(_SOMETHING_ELSE.search(fold(spaced(header))) or re.search("[$€£]", header))


def _plain_meaning(header: str, words: str) -> Meaning | None:
    if words == "mm":
        return Meaning("month", True)
    if re.search("anom|acum|cumul", fold(header)) or re.search("[$€£]", header):
        return None
    if _RATE.search(header) and _suggested(_words(header.split("/")[0])) == ("catch", False):
        return Meaning("cpue", False)
    for candidate in (words, without_units(words), words.removesuffix(" %")):
        for name, pattern in _EXACT.items():
            if re.fullmatch(pattern, candidate):
                aside = fold(" ".join(bracketed(header)))
                return (
                    None
                    if name in ("catch", "sst") and _SOMETHING_ELSE.search(aside)
                    else Meaning(name, True)
                )
    if series := re.fullmatch(r"(index|indice|biomass|biomasa) ([a-z0-9 ]+)", words):
        return _series(header, series[1], series[2])
    if not without_units(words) and units_in(header, "t") and len(fold(header)) > 1:
        return Meaning("catch", False)
    return _suggested(words)


def _series(header: str, stem: str, rest: str) -> Meaning | None:
    """index_trawl or Biomasa acústica (t): one of several series of abundance."""
    is_index = stem.startswith("ind")
    name = rest if is_index else without_units(rest)
    if re.search(r"\b(sd|se|cv|error|lower|upper)\b", rest) or (
        is_index and "_" not in header and _suggested(rest)
    ):
        return _suggested(rest)
    return Meaning(("index_" if is_index else "biomass_") + name.replace(" ", "_"), True)


def _suggested(words: str) -> Meaning | None:
    for name, pattern in _SUGGESTED.items():
        if re.search(rf"\b(?:{pattern})\b", words):
            is_mean = name in ("catch", "effort") and re.search(rf"\b({_MEAN}|{_PER_BOAT})\b", words)
            return (
                None
                if is_mean or _SOMETHING_ELSE.search(words.replace("per unit", ""))
                else Meaning(name, False)
            )
    return None


def variables_in(title: str) -> set[str]:
    """The monthly variables that a title or a row's label names."""
    words = _words(title)
    if indices := re.findall(rf"\b({_CLIMATE})(?:v2)?\b", fold(title)):
        return {f"climate_{name}" for name in indices}
    if re.search(r"\b(valor|value|precios?|prices?|anom\w*|acum\w*|cumul\w*|cuotas?|quotas?)\b", fold(title)):
        return set()
    words = re.sub(r"(captura por unidad|catch per unit) (esfuerzo|effort)", "cpue", words)
    names = ("cpue", "effort", "sst", "upwelling", "catch")
    words = re.sub(r"\btemp(eratur[ae]s?)?\b(?! air)", "sst", words)
    found = {name for name in names if re.search(rf"\b(?:{_SUGGESTED[name]})\b", words)}
    return found - {"catch"} if "cpue" in found else found


def species_in(texts: Iterable[str]) -> set[str]:
    return {name for text in texts for name in _SPECIES.findall(fold(text))}


def names_part(text: str) -> bool:
    return bool(_PARTS.search(fold(text)))


def subject(header: str) -> str:
    """A header less its unit, to tell the same column given in two units."""
    return without_units(_words(header))


def identifies(header: str) -> str | None:
    """Whether a column names the trip, its ticket, the set, the vessel or the port."""
    words = " ".join(_NUMBERING.sub(" ", _words(header)).split())
    return next((what for what, pattern in _IDENTIFIES.items() if re.fullmatch(pattern, words)), None)


def describes(header: str) -> str | None:
    """Whether a column gives a trip's vessel, area, gear or mean weight."""
    words = " ".join(_NUMBERING.sub(" ", _words(header)).split())
    forms = (words, without_units(words))
    return next((what for what, p in _DESCRIBES.items() if any(re.fullmatch(p, f) for f in forms)), None)


def label_of(header: str, cells: list[str]) -> Label:
    words = _words(header)
    label = next(
        (kind for kind, p in _LABELS.items() if re.search(rf"(?<!\S)(?:{p})(?!\S)", words)), Label.OTHER
    )
    if label is Label.OTHER and identifies(header):
        label = Label.TRIP
    may_be_species = label in (Label.OTHER, Label.COUNTER) or re.search("fishery|pesqueria|categoria", words)
    if may_be_species and len(species_in(cells)) > 1:
        return Label.SPECIES
    if (
        label is Label.OTHER
        and cells
        and all(len(cell) > 1 and fold(cell) and is_unit(cell) for cell in cells[:20])
    ):
        return Label.OTHER if any(map(str.isdigit, cells)) else Label.UNIT
    if (
        label is Label.OTHER
        and len(cells) < 6
        and {"kg", "kilos", "lbs", "toneladas"} & set(map(fold, cells))
    ):
        return Label.UNIT
    # Estado is a state of Mexico, or the state of a figure.
    if any(STATUS.fullmatch(fold(cell)) for cell in cells) and label is Label.PART:
        return Label.REMARK
    # A flag marks the quality of a figure, or is the country of a fleet.
    if words.endswith("flag") and cells and all(re.fullmatch("[A-Z]{3}", cell) for cell in cells):
        return Label.PART
    if label is Label.COUNTER and not all(cell.isdigit() for cell in cells):
        return Label.OTHER
    return label
