"""What the job must know of each estimator. `kernels.py` says how each is called."""

from dataclasses import dataclass

from hazmap._columns import Column

RATE_UNIT = "events a year"
_ERRORS = ("mag_error", "mag_sigma")


@dataclass(frozen=True)
class Traits:
    """One estimator.

    Attributes:
        summary: a few words for a report's table.
        options: those that it uses, of the options that only some estimators do.
        models_errors: whether it tells true magnitudes from apparent ones.
        device_bytes: about what one sample takes on the device.
        columns: what it gives besides M_max and the forecast.
    """

    summary: str
    options: tuple[str, ...] = ()
    models_errors: bool = False
    device_bytes: int = 2**14
    columns: tuple[Column, ...] = ()


_UNBIASED = (
    Column("delta_beta", "Relative error of the unbiased estimate that comes from the slope"),
    Column("delta_lambda", "Relative error of the unbiased estimate that comes from the rate"),
)
_B = Column("b_joint", "Gutenberg-Richter b (joint)", quantity="b")
_RATE = Column("rate_joint", "Yearly rate from the lowest threshold (joint)", RATE_UNIT)
_JOINT = (
    *(_B, _B.companion("sd", "Standard deviation of b (joint)", "sd")),
    *(_RATE, _RATE.companion("sd", "Standard deviation of the yearly rate (joint)", "sd")),
    Column("rate_b_joint_cov", "Covariance of the yearly rate and b (joint)"),
)

TRAITS = {
    "bias-corrected": Traits("the largest event, less its bias", device_bytes=2**16),
    "bayes": Traits(
        "posterior mean", ("upper", "b_range", *_ERRORS), models_errors=True, device_bytes=2**18
    ),
    "unbiased": Traits("unbiased, of least variance", ("cap", "b_sd"), columns=_UNBIASED),
    "ks": Traits("Kijko-Sellevoll", ("cap", *_ERRORS)),
    "ksb": Traits("Kijko-Sellevoll, uncertain b", ("cap", "b_sd", *_ERRORS)),
    "npg": Traits("no assumed law", ("cap", *_ERRORS), device_bytes=2**19),
    "joint": Traits(
        "maximum likelihood", ("cap", *_ERRORS), models_errors=True, device_bytes=2**15,
        columns=_JOINT,
    ),
}  # fmt: skip


def methods_using(option: str) -> tuple[str, ...]:
    return tuple(name for name, traits in TRAITS.items() if option in traits.options)
