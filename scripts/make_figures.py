"""Draw the manual's pictures, from its own examples: python -m scripts.make_figures [NAME...]

Needs Chromium, and the Aegean catalog in ../shared. benchmarks/ draws those of docs/trust.md.
"""

import shutil
import sys
import tempfile
from contextlib import chdir
from pathlib import Path

import matplotlib.pyplot as plt
from PIL import Image
from playwright.sync_api import sync_playwright

import hazmap
from tests.docs.pages import ROOT
from tests.docs.reader import follow
from tests.report.test_browser import OFFLINE

WIDTH = 960


def keep(picture: str, name: str) -> None:
    image = Image.open(picture).convert("RGB")
    image.thumbnail((WIDTH, 2 * WIDTH), Image.Resampling.LANCZOS)
    image.quantize(256).save(ROOT / f"docs/figures/{name}.png", optimize=True)


def from_page(page: str, **pictures: str) -> None:
    Path("inputs").mkdir()
    follow(f"docs/{page}.md", Path("inputs"), coarse=False)
    for name, picture in pictures.items():
        keep(picture, name.replace("_", "-"))


def tutorial() -> None:
    from_page("tutorial", tutorial_catalog="overview.png", tutorial_map="hazard.png")
    with sync_playwright() as playwright:
        browser = playwright.chromium.launch(executable_path=shutil.which("chromium"), args=OFFLINE)
        page = browser.new_page(viewport={"width": WIDTH, "height": 800})
        page.goto(Path("report/site-1.html").resolve().as_uri())
        page.screenshot(path="report.png")
        browser.close()
    keep("report.png", "tutorial-report")


def aegean() -> None:
    catalog = ROOT.parent / "shared/data/catalogs/aegean.csv"
    hazmap.hazard(catalog, grid="aegean", cell=0.02).to_file("aegean.png")
    keep("aegean.png", "aegean")


def hazard_and_pga() -> None:
    catalog, grid = hazmap.simulate_catalog(), hazmap.Grid((172, -43, 177.5, -39), cell=0.025)
    for job in (hazmap.hazard, hazmap.pga):
        job(catalog, grid).to_file(f"{job.__name__}.png")
    left, right = Image.open("hazard.png"), Image.open("pga.png")
    both = Image.new("RGB", (left.width + right.width, max(left.height, right.height)), "white")
    both.paste(left)
    both.paste(right, (left.width, 0))
    both.save("both.png")
    keep("both.png", "hazard-and-pga")


FIGURES = {
    "tutorial": tutorial,
    "aegean": aegean,
    "hazard-and-pga": hazard_and_pga,
    "spectra": lambda: from_page("how-to/soil-and-spectra", spectra="uhs.png"),
    "zones": lambda: from_page("how-to/zones", zones="zoned.png"),
    "backtest": lambda: from_page("how-to/check-a-map", backtest="backtest.png"),
}

if __name__ == "__main__":
    plt.switch_backend("agg")
    for name in sys.argv[1:] or FIGURES:
        with tempfile.TemporaryDirectory() as folder, chdir(folder):
            FIGURES[name]()
