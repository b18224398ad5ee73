"""What a column's name says that it holds."""

import re
from dataclasses import dataclass, replace

from hazmap._io.names import bare_words, key, words
from hazmap._io.scales import scale_of

_NAMES = {
    "time": "time datetime timestamp ot t0 otime isotime epoch epochtime unixtime unix decyear "
    "decyr decimalyear dyear yeardec yearfrac fractionalyear datenum mjd jd utc gmt dt clock hms "
    "heure zeit uhrzeit tempo tiempo fechahora dataora datahora saat zaman zamani waktu "
    "время датавремя ωρα χρονος χρονοςγενεσης 時刻 時間 日時 発生時刻 地震の発生時刻 发震时刻 时间 "
    "발생시각 地震時間",
    "date": "date ymd fecha data datum tarih tarihi tanggal tgl "
    "дата ημερομηνια 日付 年月日 発生日 地震の発生日 日期 发震日期",
    "year": "year yr yyyy yy iyr anno ano annee jahr yil tahun год ετος 年",
    "month": "month mo mon mnth imo mese mes mois monat ay bulan месяц μηνας 月",
    "day": "day da dy dd idy giorno dia jour tag gun день ημερα 日",
    "day_of_year": "doy jday julday julianday dayofyear yday",
    "hour": "hour hours hr ho hh ihr ora hora stunde час 時 时",
    "minute": "minute minutes min mi mn minuto minuti dakika минута мин 分",
    "second": "second seconds sec secs se ss sc secondo secondi segundo seconde sekunde saniye "
    "секунда сек 秒",
    "microsecond": "microsecond microseconds",
    "millisecond": "millisecond milliseconds msec",
    "longitude": "longitude lon longit long lng longitud longitudine lange laenge langengrad "
    "boylam bujur evlo glon долгота μηκος γεωγρμηκος γεωγραφικομηκος 経度 经度 經度 "
    "東経 경도",
    "latitude": "latitude lat latit latitud latitudine breite breitengrad enlem lintang evla "
    "glat широта πλατος γεωγρπλατος γεωγραφικοπλατος 緯度 纬度 北緯 위도",
    "depth": "depth dep dp dpt dept evdp prof profondita profondeur profundidad profundidade "
    "tiefe derinlik der kedalaman глубина βαθος 深さ 深度 震源深度 깊이",
    "magnitude": "magnitude mag magn mg xm magnitud magnitudo magnituda buyukluk richter "
    "магнитуда μεγεθος マグニチュード 規模 震级 震级m 규모",
    "type": "type etype et evtype tip tipo typ",
}
# Names that mean this only where no column has a plainer one.
_LAST_RESORT = {
    "longitude": "x xcoord pointx",
    "latitude": "y ycoord pointy",
    "depth": "z h cd elevation elev altitude",
    "magnitude": "m",
    "time": "t origin",
}
_ROLE_OF = {key(name): role for role, names in _NAMES.items() for name in names.split()}
_LAST_ROLE_OF = {name: role for role, names in _LAST_RESORT.items() for name in names.split()}

# A picture of the values, such as hh:mm:ss.ss, in place of a name.
_PICTURES = {
    "date": r"(y{2,4}m[mo]dd|ddmmy{2,4}|mmddy{2,4})(t?hhmm[sf]*)?",
    "time": r"h[hr]m[mn][sfc]*",
}

# From this rank on, a name only hints at its role.
GUESSED = 4

_PREFERRED = re.compile(r"def|pref|preferred|final|best|unified|homogeni[sz]ed|utc|gmt")
_FILLER = re.compile(
    r"origin|orig|origine|origen|event|ev|eq|earthquake|quake|epi|epicent(er|re|ral)|hypo|"
    r"hypocent(er|re|ral)|focal|focus|centroid|olus|value|val|string|str|iso|8601|decimal|"
    r"dec|deg|degrees?|wgs|84|wgs84|km|kms|kilomet(er|re)s|met(er|re)s|in|of|de|del|and|y|"
    r"properties|attributes|location|geo|local|jst|north|south|east|west"
)
_GLUED = re.compile(
    r"(origin|event|epi|hypo|focal|centroid|pref(?:erred)?|utc|sigma|sig|err|er)?"
    r"(time|date(?:time)?|lat(?:itude)?|lon(?:gitude)?|dep(?:th)?|mag(?:nitude)?|m[wlsbd]|type)"
    r"(def|pref|utc|km|type|err(?:or)?|unc(?:ertainty)?|sd)?"
)
_ERROR = re.compile(r"sd|std|stdev|sig|sigma|er|err|error|errors|unc|uncert|uncertainty")
_ABOUT = re.compile(
    r"type|typ|tipo|scale|unit|units|id|author|auth|agency|src|source|ref|method|mode|flag|fix|fixed|"
    r"quality|q|status|count|n|nst|num|number|stations?|sta|min|max|lower|upper|zone|code|rms|"
    r"updated?|publi\w+|report\w*|end|modified|modification|created|creation|last|completeness|residual|diff|gap"
)


@dataclass(frozen=True)
class Meaning:
    """Of several columns with one role, that of the lowest `rank` is the best.

    `scale` is a magnitude's, where the name gives one.
    """

    role: str
    rank: int
    scale: str = ""


def meaning(name: str) -> Meaning | None:
    """The role that a name suggests. Errors and types of magnitudes have roles of their own."""
    found = [piece for word in bare_words(name) for piece in _unglued(word)]
    rank = 0 if any(map(_PREFERRED.fullmatch, words(name) + found)) else 1
    if name.lower() == "magnitude_":  # all that a shapefile keeps of magnitude_sd
        return Meaning("magnitude_sd", 5)
    if role := _ROLE_OF.get(name.lower().replace(" ", "")) or _ROLE_OF.get(key(name)):
        return Meaning(role, rank, _bracketed_scale(name) if role == "magnitude" else "")
    if role := next((r for r, form in _PICTURES.items() if re.fullmatch(form, key(name))), None):
        return Meaning(role, rank)
    if role := _LAST_ROLE_OF.get(key(name)):
        return Meaning(role, 5)
    core = [w for w in found if not _PREFERRED.fullmatch(w) and not _FILLER.fullmatch(w)]
    core = core[1:] if core[1:] and core[0] == "source" else core
    if not core:
        return Meaning("time", 2 * rank) if {"utc", "gmt", "local"} & set(found) else None
    if magnitude := _magnitude(core, found, rank):
        return replace(magnitude, scale=_bracketed_scale(name) or magnitude.scale)
    if role := _ROLE_OF.get(key(" ".join(core))):
        return Meaning(role, 2 * rank)
    roles = [_ROLE_OF.get(word) for word in core]
    if not any(_ERROR.fullmatch(word) or _ABOUT.fullmatch(word) for word in core):
        for role in ("longitude", "latitude", "depth", "date", "time"):
            if role in (roles[0], roles[-1]):
                return Meaning(role, GUESSED - (rank == 0))
    return None


def names_for(role: str) -> list[str]:
    return _NAMES[role].split()


def is_about_record(name: str) -> bool:
    """Whether a name such as 'Last update' speaks of the record and not of the event."""
    return re.search(r"updat|modif|creat|revis|publi|insert|load|lddate", name.lower()) is not None


def _unglued(word: str) -> list[str]:
    word = re.sub(r"^((?:mag(?:nitude)?)?(?:type|err|error))\d$", r"\1", word)  # as in magType2
    glued = _GLUED.fullmatch(word)
    return [piece for piece in glued.groups() if piece] if glued else [word]


def _bracketed_scale(name: str) -> str:
    return scale_of("".join(words(name)[len(bare_words(name)) :]))


def _magnitude(core: list[str], found: list[str], rank: int) -> Meaning | None:
    """Names such as MwDef, EQ_MAG_MS, mag2, sigmaMw and magType."""
    role = "magnitude"
    if any(map(_ERROR.fullmatch, core)):
        role = "magnitude_sd"
    elif {"type", "typ", "tipo", "scale"} & set(core):
        role = "magnitude_type"
    rest = [
        w for w in core if not _ERROR.fullmatch(w) and w not in ("type", "typ", "tipo", "scale")
    ]
    rest = [re.sub(r"(?<=[a-z]{3})\d$|(?<=^m)[1-9]$", "", word) for word in rest]
    magnitude_words = [word for word in rest if _ROLE_OF.get(word) == "magnitude" or word == "m"]
    rest = [word for word in rest if word not in magnitude_words and not word.isdecimal()]
    if any(map(_ABOUT.fullmatch, rest)):
        return None
    if not rest:
        return Meaning(role, 2 * rank, "ML" * ("local" in found)) if magnitude_words else None
    scale = scale_of(rest[0])
    if not magnitude_words and not re.fullmatch(
        r"mw[a-z]{0,3}|m[lsbdj]|ml[vh]c?|mjma|mblg|msz", rest[0]
    ):
        return None
    if scale:
        return Meaning(role, 2 * rank + len(rest[1:]) + len(rest[0][2:]), scale)
    return Meaning(role, 6) if magnitude_words != ["m"] and len(rest) == 1 else None
