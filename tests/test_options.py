"""An option is declared once, and both Python and the command line follow the declaration."""

import inspect
from dataclasses import dataclass, replace

import pytest

import hazmap
from hazmap._cli.main import commands
from hazmap._options import Keywords, Settings, number, option


@dataclass(frozen=True)
class Soil(Settings):
    shear_speed: float = option(760, "M/S", "Of the top 30 m.", number(100, 3000))
    quiet: bool = option(False)


def test_a_declaration_gives_the_default_the_help_and_the_check():
    keywords = Keywords(Soil).changed("shear_speed", default=400)

    @keywords.taken_by
    def job(place, **given):
        return Soil.of(given)

    assert str(inspect.signature(job)) == "(place, *, shear_speed=400, quiet=False)"
    assert keywords["shear_speed"].full_help == "Of the top 30 m.  [default: 400]"
    assert [Soil(), job(None), job(None, shear_speed="500")] == [Soil(760), Soil(400), Soil(500)]
    with pytest.raises(hazmap.HazmapError, match="--shear-speed must be at least 100"):
        replace(Soil(), shear_speed=5)
    with pytest.raises(hazmap.HazmapError, match="Did you mean 'shear_speed'"):
        job(None, shearspeed=500)


@pytest.mark.parametrize("name", ["pga", "mmax", "verify", "report", "fetch"])
def test_every_option_of_a_command_is_a_keyword_of_its_function(name):
    typed = {parameter.name for parameter in commands.get_command(None, name).params}
    only_typed = typed - set(inspect.signature(getattr(hazmap, name)).parameters)
    assert only_typed <= {"catalogs", "outputs", "overwrite", "quiet", "verbose"}
