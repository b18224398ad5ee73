"""Which options each job takes, in Python and on the command line."""

from hazmap._catalog.options import EventOptions, ReadOptions
from hazmap._engine.options import Running, Smoothing
from hazmap._forecast import Forecast
from hazmap._hazard.options import MAX_DEPTH, HazardOptions, SiteProducts, SourceOptions
from hazmap._io.fdsn.options import FetchOptions
from hazmap._mmax.choice import Choice
from hazmap._mmax.model import MmaxModel, Reach
from hazmap._options import Keywords, Option
from hazmap._pga.model import PgaModel
from hazmap._places.options import PlaceOptions

EVENTS = Keywords(EventOptions, ReadOptions)
# Zones stay a keyword, so that the job can say what to use instead.
POINTS = Keywords(PlaceOptions).changed("zones", help="")

PGA = Keywords(POINTS, EVENTS, Forecast, PgaModel, Smoothing, Running)

_PRIOR = (
    Keywords(SourceOptions)
    .only("mmax_floor", "region")
    .changed("mmax_floor", help="The prior of predictive's M_max reaches at least this high.")
    .changed("region", help="auto, or one for every event; interface takes that prior to M 9.5.")
)

MMAX = Keywords(PlaceOptions, Reach, EVENTS, Forecast, MmaxModel, Choice, _PRIOR, Running)

# Deep earthquakes count here, as slab.
SEISMICITY = (
    Keywords(PlaceOptions, EVENTS, SourceOptions)
    .changed("zones", help="Source zones, each with its own rate, b and M_max.")
    .changed("max_depth", default=MAX_DEPTH)
)

SOURCES = Keywords(SEISMICITY, Keywords(Running).only("progress")).changed(
    "hazard_min_mag", help="The smallest magnitude in the model."
)

HAZARD = (
    Keywords(SEISMICITY, HazardOptions, Forecast, SiteProducts, Running)
    .without("values")
    .changed("years", default=None, help="Future spans in years.", usual="50")
    .changed("level", default=None, usual="0.9")
    .changed(
        "return_period",
        help="Return periods in years.",
        usual="475, unless --years, --level or --exceed is given",
    )
    .changed("exceed", help="Give the chance of exceeding these levels, in g.")
)

_NOT_SCORED = ("years", "return_period", "exceed")

# Each model that `verify` tests, with its own options and their defaults.
BACKTESTS = {
    "pga": PGA.without(*_NOT_SCORED).changed("values", help="apparent, true or both."),
    "hazard": Keywords(
        PlaceOptions,
        EVENTS,
        SourceOptions,
        Keywords(HazardOptions).only("vs30", "gmm"),
        Keywords(Forecast).only("level"),
        Running,
    ).changed("hazard_min_mag", usual="where the catalog is complete from"),
    "mmax": MMAX.without(*_NOT_SCORED, "values", "bootstrap", "seed"),
}

VERIFY = Keywords.of_models(BACKTESTS, "What to test").changed(
    "upper",
    metavar="LG|M",
    help="Highest bound: in lg cm/s² for pga, or M_max for bayes.",
    usual="",
)

_SITE_OR_ZONE_REPORT = (
    Keywords(
        Keywords(PlaceOptions).only("site", "sites", "zones", "crs"),
        EVENTS,
        Forecast,
        Keywords(PgaModel).without("min_events"),
        MmaxModel,
        Keywords(Running).only("device", "progress"),
    )
    .changed("crs", help="The coordinate system of sites or zones that name none.", usual="")
    .changed("method", default=None, usual="all")
    .changed(
        "upper",
        metavar="LG|M",
        help="Highest bound: in lg cm/s² for sites, or a magnitude for zones.",
        usual="",
    )
)

REPORTS = {
    "pga": _SITE_OR_ZONE_REPORT,
    "hazard": Keywords(
        HAZARD.only("site", "sites", "zones", "crs", *EVENTS, "device", "progress"),
        HAZARD.only("years", "level", "return_period", "exceed", "levels", "fractiles"),
        HAZARD.only(*SourceOptions.options(), *HazardOptions.options()),
        PGA.only("law"),
    )
    .changed("imt", usual="PGA,SA0.2,SA1")
    .changed("fractiles", help="The fractiles on a page of hazard.", usual="0.16,0.5,0.84"),
    "mmax": _SITE_OR_ZONE_REPORT,
}

REPORT = Keywords(
    {"model": Option(None, "MODEL", "pga, hazard or mmax.", usual="pga for sites, mmax for zones")},
    Keywords.of_models(REPORTS, "").without("model"),
)

_EVERY_DEPTH = Keywords(EventOptions).changed("max_depth", default=None, usual="keep all")

CATALOG = (
    Keywords(_EVERY_DEPTH, ReadOptions)
    .changed("since", help="Leave out earlier events.", usual="")
    .changed("until", help="Leave out later events.", usual="")
    .changed("min_mag", help="Leave out smaller events.")
    .changed(
        "completeness",
        help="auto, a file, or 1900:6,1932:5, for the summary and the picture. It removes no row.",
    )
)

FETCH = (
    Keywords(
        PlaceOptions,
        _EVERY_DEPTH.only("since", "until", "min_mag", "max_depth"),
        FetchOptions,
        Keywords(ReadOptions).only("magnitude_order"),
        Keywords(Running).only("progress"),
    )
    .changed("since", default=1900, usual="")
    .changed("until", usual="now")
    .changed("min_mag", default=4.0, help="The smallest magnitude.")
)
