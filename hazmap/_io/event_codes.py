"""The two-letter codes of event types, in QuakeML's words."""


def _by_code(codes: dict[str, str]) -> dict[str, str]:
    return {code: name for name, listed in codes.items() for code in listed.split()}


# The codes of the ISC, of the ANSS networks and of Kandilli that mean nothing else.
PLAIN_TYPES = _by_code(
    {
        "earthquake": "ke se fe de eq le re ts",
        "mining explosion": "km sm",
        "chemical explosion": "kh",
        "experimental explosion": "kx sx",
        "nuclear explosion": "kn nt",
        "explosion": "ex sh sn",
        "quarry blast": "qb",
        "rock burst": "kr sr",
        "induced or triggered event": "ki si",
        "landslide": "ls",
        "": "uk",
    }
)

# The ISC's first letter says how sure the type is, and the second which it is.
_ISF_LETTERS = _by_code(
    {
        "earthquake": "e",
        "anthropogenic event": "a",
        "collapse": "c",
        "explosion": "x d f g",
        "chemical explosion": "h",
        "experimental explosion": "j",
        "mining explosion": "m",
        "nuclear explosion": "n",
        "induced or triggered event": "i w k q",
        "rock burst": "r",
        "crash": "p",
        "other event": "o",
        "atmospheric event": "s",
        "avalanche": "b",
        "hydroacoustic event": "y",
        "ice quake": "z",
        "landslide": "l",
        "meteorite": "t",
        "volcanic eruption": "v",
        "": "u",
    }
)
ISF_TYPES = {
    **{sureness + letter: name for sureness in "ksun" for letter, name in _ISF_LETTERS.items()},
    **PLAIN_TYPES,
    "sh": "chemical explosion",
    "sn": "nuclear explosion",
}

ANSS_TYPES = PLAIN_TYPES | _by_code(
    {
        "building collapse": "bc",
        "volcanic long-period": "lp",
        "meteorite": "mi",
        "other event": "ot st",
        "rockslide": "rs",
        "thunder": "th",
    }
)
