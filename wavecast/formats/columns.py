"""What the columns of users' tables are called."""

import re
import unicodedata

from wavecast.formats.numbers import is_unit

#: Each column's names, the most telling first, in lower case without spaces or punctuation.
_NAMES = {
    "time": "datetime timestamp isotime validtime time",
    "date": "date",
    "year": "year yyyy",
    "month": "month",
    "day": "day",
    "hour": "hour",
    "minute": "minute",
    "zone": "timezone utcoffset",
    "station": "station stationid stationname buoy site name id",
    "lon": "lon longitude long lng",
    "lat": "lat latitude",
    "x": "x easting",
    "y": "y northing",
    "depth": "depth waterdepth",
    "elevation": "elevation",
    "z": "z",
    "u10": "u10 uwind u uo ucur",
    "v10": "v10 vwind v vo vcur",
    "level": "waterlevel level sealevel wl wlv tide zeta eta ssh zos",
    "ice": "iceconcentration ice concentration siconc aice",
    "speed": "windspeed wspd speed",
    "direction": "winddirection winddir wdir direction dir",
    "hs": "hs hm0 hsig swh wvht vhm0 significantwaveheight waveheightsignificant waveheight",
    "tp": "tp dpd vtpk peakperiod wavepeakperiod peakwaveperiod",
    "tm01": "tm01",
    "tm02": "tm02 tz apd vtm02 meanperiod wavemeanperiod",
    "pressure": "pressure airpressure mslp slp pres pmin centralpressure pc",
    "vmax": "vmax maxwind wind",
    "rmax": "rmax rmw radius",
    "storm": "storm stormid sid",
}
_RANKS = {
    alias: (name, rank)
    for name, aliases in _NAMES.items()
    for rank, alias in enumerate(aliases.split())
}


def squeezed(heading: str) -> str:
    return re.sub(r"[\W_]", "", unicodedata.normalize("NFKC", heading).lower())


def understand(heading: str) -> tuple[str, int, str]:
    """A heading's usual name, how weak a claim it has to that, and the unit that it states."""
    heading = unicodedata.normalize("NFKC", heading)
    words, unit = heading, ""
    ending = re.fullmatch(r"(.+)[_ ](\S+)", heading) if squeezed(heading) not in _RANKS else None
    if bracketed := re.fullmatch(r"([^(\[]*)[(\[](.*)[)\]]\W*", heading):
        words, unit = bracketed.groups()
    elif ending and (
        is_unit(ending[2]) or re.fullmatch(r"(?i)(utc|gmt).*|local|hpa|mb", ending[2])
    ):
        words, unit = ending.groups()
    return (*_RANKS.get(squeezed(words), (squeezed(words), 0)), unit.strip())


def is_known(name: str) -> bool:
    return name in _NAMES
