"""The table of schemes, and the packages that combine them."""

from collections.abc import Callable
from typing import Any

from wavecast.physics.alves_banner import AlvesBanner
from wavecast.physics.battjes_janssen import BattjesJanssen
from wavecast.physics.cavaleri import Cavaleri, SwanCavaleri
from wavecast.physics.chalikov import Chalikov
from wavecast.physics.dia import Dia
from wavecast.physics.drag import Garratt, Hwang, LargePond, Wu, Zijlema
from wavecast.physics.janssen import Janssen
from wavecast.physics.jonswap_friction import JonswapFriction
from wavecast.physics.komen import Komen, WamCycle4
from wavecast.physics.lta import Lta
from wavecast.physics.orbital_friction import Collins, Madsen
from wavecast.physics.scheme import Scheme
from wavecast.physics.snyder import Snyder
from wavecast.physics.st4_input import St4Input
from wavecast.physics.st4_whitecapping import St4Whitecapping
from wavecast.physics.st6_input import St6Input
from wavecast.physics.st6_whitecapping import St6Whitecapping
from wavecast.physics.tail import DiagnosticTail, PrognosticTail, Tail
from wavecast.physics.tolman_chalikov import InputPeakTail, TolmanChalikov
from wavecast.physics.westhuysen import Westhuysen
from wavecast.physics.yan import Yan
from wavecast.settings import suggest

#: The schemes for each term, in the order that the terms are evaluated. `on` means the first,
#: unless the package has its own.
SCHEMES: dict[str, list[type[Scheme]]] = {
    "drag": [Wu, Hwang, Zijlema, LargePond, Garratt],
    "input": [Snyder, Janssen, Chalikov, Yan, St4Input, St6Input],
    "tail": [DiagnosticTail, PrognosticTail, InputPeakTail],
    "linear": [Cavaleri, SwanCavaleri],
    "whitecapping": [
        Komen,
        WamCycle4,
        AlvesBanner,
        TolmanChalikov,
        Westhuysen,
        St4Whitecapping,
        St6Whitecapping,
    ],
    "quadruplets": [Dia],
    "triads": [Lta],
    "friction": [JonswapFriction, Collins, Madsen],
    "breaking": [BattjesJanssen],
}

#: The terms that are tuned together, and so belong to a package.
PACKAGE_TERMS = ("drag", "input", "tail", "whitecapping", "quadruplets")

_SHARED: dict[str, dict[str, Any]] = {
    "drag": {"scheme": "wu"},
    "tail": {"scheme": "diagnostic"},
    "linear": {"scheme": "cavaleri"},
    "quadruplets": {"scheme": "dia"},
    "friction": {"scheme": "jonswap"},
    "breaking": {"scheme": "battjes-janssen"},
}

#: Each package's terms, written as in a config. A term that is not named is off.
PACKAGES: dict[str, dict[str, dict[str, Any]]] = {
    "wam3": _SHARED | {"input": {"scheme": "snyder"}, "whitecapping": {"scheme": "komen"}},
    "wam4": _SHARED
    | {
        "input": {"scheme": "janssen"},
        "whitecapping": {"scheme": "wam4"},
        "tail": {"scheme": "diagnostic", "power": 5.0, "mean": "centroid"},
    },
    "alves-banner": _SHARED
    | {"input": {"scheme": "snyder"}, "whitecapping": {"scheme": "alves-banner"}},
    "tolman-chalikov": _SHARED
    | {
        "input": {"scheme": "chalikov"},
        "tail": {"scheme": "input-peak"},
        "whitecapping": {"scheme": "tolman-chalikov"},
        "quadruplets": {"scheme": "dia", "C": 1e7},
    },
    "westhuysen": _SHARED
    | {
        "drag": {"scheme": "wu", "U_min": 7.5},
        "input": {"scheme": "yan"},
        "tail": {"scheme": "prognostic"},
        "linear": {"scheme": "swan"},
        "whitecapping": {"scheme": "westhuysen"},
        "quadruplets": {"scheme": "dia", "C": 3e7},
    },
    "st4": _SHARED
    | {
        "input": {"scheme": "st4"},
        "tail": {"scheme": "diagnostic", "power": 5.0},
        "whitecapping": {"scheme": "st4"},
        "quadruplets": {"scheme": "dia", "C": 2.5e7, "k_power": 0.5},
    },
    "st6": _SHARED
    | {
        "drag": {"scheme": "hwang"},
        "input": {"scheme": "st6"},
        "tail": {"scheme": "diagnostic", "power": 5.0, "mean_factor": 6.0},
        "whitecapping": {"scheme": "st6"},
        "quadruplets": {"scheme": "dia", "C": 3e7},
    },
    "none": {"drag": {"scheme": "wu"}},
}

DEFAULT_PACKAGE = "wam4"

_BUILT_IN = {term: list(schemes) for term, schemes in SCHEMES.items()}


def register(term: str) -> Callable[[type[Scheme]], type[Scheme]]:
    """A class decorator that lets this process's configs choose a scheme for a term.

    It replaces an earlier scheme of the same name, unless that is one of wavecast's own.
    """
    if term not in SCHEMES:
        raise ValueError(f"unknown term '{term}'. {suggest(term, SCHEMES)}")

    def add(scheme: type[Scheme]) -> type[Scheme]:
        base = Tail if term == "tail" else Scheme
        if not issubclass(scheme, base) or not hasattr(scheme, "name"):
            raise TypeError(f"{scheme.__name__} must be a {base.__name__} with a `name`")
        if any(scheme.name == other.name for other in _BUILT_IN[term]):
            raise ValueError(f"wavecast has a {term} scheme '{scheme.name}'. Choose another name")
        SCHEMES[term] = [*(other for other in SCHEMES[term] if other.name != scheme.name), scheme]
        return scheme

    return add
