"""Simulated inputs for the reports' tests, and reading back what was written."""

from html.parser import HTMLParser

import geopandas as gpd
import pandas as pd
import shapely

import hazmap

# Two parts, so that values stand for different rates.
EVENTS = {"completeness": "1925:5.5,1970:4.5"}
HAZARD = {**EVENTS, "region": "active", "gmm": {"BooreEtAl2014": 0.5, "AkkarEtAlRjb2014": 0.5}}
HOSTILE = [
    "<script>alert(1)</script>",
    "../x",
    "$a_b$",
    "Θεσσαλονίκη",
    '"><img src=x onerror=alert(1)>',
    "{{ 7*7 }}",
    "=1+1",
    "東京",
    "W" * 300,
]
NAMES = ["Harbour", "Harbour", *HOSTILE, "index", "Offshore", "Antipodes"]


def catalog():
    return hazmap.simulate_catalog(min_mag=4.5, rate=12)


def sites():
    """The last but one is far from every event, and the last has none that reach it."""
    inside = len(NAMES) - 2
    return pd.DataFrame(
        {
            "name": NAMES,
            "longitude": [171.6 + 0.55 * i for i in range(inside)] + [-176.5, -5.0],
            "latitude": [-42.9 + 0.35 * i for i in range(inside)] + [-40.0, 41.0],
            "page": "<b>mine</b>",
        }
    )


def hazard_sites():
    """The last but one is beyond every rupture's reach, and the last has no Vs30."""
    return pd.DataFrame(
        {
            "name": ["Harbour", "<script>", "=1+1", "Offshore", "Antipodes", "Unknown"],
            "longitude": [174.8, 173.0, 176.5, 179.9, -5.0, 174.0],
            "latitude": [-41.2, -42.3, -39.9, -40.0, 41.0, -41.0],
            "vs30": [400] * 5 + [None],
        }
    )


def zones():
    """The last holds no event."""
    boxes = [(171, -43.5, 175, -41), (175, -42, 178.5, -38.5), (179, -42, 181, -40)]
    names = [HOSTILE[0], "East", "Empty"]
    return gpd.GeoDataFrame({"name": names}, geometry=[shapely.box(*b) for b in boxes], crs=4326)


def table(folder, name):
    return pd.read_csv(folder / ("summary.csv" if name == "summary" else f"tables/{name}.csv"))


class Page(HTMLParser):
    """A page's tags, and the text inside each element that has an id or is a heading."""

    def __init__(self, path):
        super().__init__()
        self.tags, self._open, self._texts = [], [], {}
        self.feed(path.read_text("utf-8"))

    def handle_starttag(self, tag, attrs):
        self.tags.append((tag, dict(attrs)))
        if tag not in ("meta", "link"):
            self._open.append(dict(attrs).get("id", tag))

    def handle_endtag(self, tag):
        self._open.pop()

    def handle_data(self, data):
        for name in set(self._open):
            self._texts.setdefault(name, []).append(data)

    def text(self, name="main"):
        return " ".join(" ".join(self._texts.get(name, ())).split())

    def links(self):
        return [attrs["href"] for tag, attrs in self.tags if tag == "a"]
