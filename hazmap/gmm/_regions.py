"""The models that each tectonic region takes unless told otherwise, and how far they reach."""

DEFAULT_MODELS: dict[str, tuple[str, ...]] = {
    "active": ("BooreEtAl2014", "AkkarEtAlRjb2014", "ChiouYoungs2014"),
    "stable": ("YenierAtkinson2015BSSA", "AtkinsonBoore2006Modified2011"),
    "interface": ("AbrahamsonEtAl2015SInter", "ZhaoEtAl2006SInter"),
    "slab": ("AbrahamsonEtAl2015SSlab",),
}
"""The models that each tectonic region takes, with equal weights, unless `gmm` is given."""

REACH_KM: dict[str, float] = {"active": 300.0, "stable": 600.0, "interface": 500.0, "slab": 500.0}
"""For each tectonic region, the distance beyond which ruptures are ignored."""
