"""Ground-motion models: the median and the scatter of PGA and spectral acceleration.

A `Model` is a pure JAX function of a `Scenario` and an intensity measure.

>>> import math
>>> scenario = Scenario.strike_slip(magnitude=6.0, distance=10.0, vs30=760.0)
>>> motion = get_model("BooreEtAl2014")(scenario, "PGA")
>>> round(math.exp(motion.ln_median), 3), round(float(motion.sigma), 3)
(0.182, 0.605)
"""

from hazmap.gmm._imt import Imt
from hazmap.gmm._limits import warn_outside_range
from hazmap.gmm._model import Model
from hazmap.gmm._regions import DEFAULT_MODELS, REACH_KM
from hazmap.gmm._resolve import MODELS, get_model
from hazmap.gmm._scenario import Motion, Scenario

__all__ = [
    "DEFAULT_MODELS",
    "MODELS",
    "REACH_KM",
    "Imt",
    "Model",
    "Motion",
    "Scenario",
    "get_model",
    "warn_outside_range",
]
