"""How far `hazmap hazard` can be trusted, with its defaults, the same for every region.

Tables go to standard output as Markdown, and pictures to docs/figures/. Parts:

  backtests  the nine cases of reference/backtests.csv, beside pga
  simulated  simulated catalogs, against their true hazard
  national   five national maps
  peer       PEER's Set 1, cases 10 and 11
  openquake  OpenQuake's values for the Aegean source model
  written    the file of `hazmap sources`, read back
"""

import argparse
import warnings
from importlib import import_module

PARTS = ("backtests", "simulated", "national", "peer", "openquake", "written")


def main():
    parser = argparse.ArgumentParser(
        description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter
    )
    parser.add_argument("parts", nargs="*", metavar="PART", help="default: all")
    chosen = parser.parse_args().parts or PARTS
    if unknown := set(chosen) - set(PARTS):
        parser.error(f"Unknown part {unknown.pop()!r}. Choose from: {', '.join(PARTS)}.")

    import hazmap
    from hazmap._output.style import styled

    warnings.simplefilter("ignore", hazmap.HazmapWarning)
    with styled():
        for name in chosen:
            print(f"## {name}\n")
            import_module(f"hazard_checks.{name}").run()


if __name__ == "__main__":
    main()
