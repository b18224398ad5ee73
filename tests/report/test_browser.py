"""The pages in headless Chromium."""

import os
import re
import shutil

import pandas as pd
import pytest

import hazmap
from tests.report import pages

# What sticks out of the screen, out of a box that would scroll, or out of a figure.
OVERFLOWING = """() => {
  const page = document.documentElement, found = [];
  const beyond = (inner, outer) => {
    const a = inner.getBoundingClientRect(), b = outer.getBoundingClientRect();
    return a.width > 0 && (a.left < b.left - 1 || a.right > b.right + 1);
  };
  if (page.scrollWidth > page.clientWidth) found.push("the page");
  for (const e of document.querySelectorAll("main *:not(svg *)"))
    if (beyond(e, e.parentElement.closest(".pair > *, main"))) found.push(e.outerHTML.slice(0, 80));
  for (const e of document.querySelectorAll("svg text"))
    if (beyond(e, e.closest("svg"))) found.push(e.outerHTML);
  return found;
}"""
SMALLEST_LETTERS = """() => Math.min(...[...document.querySelectorAll("svg text")].map(
  e => parseFloat(getComputedStyle(e).fontSize) * Math.hypot(e.getCTM().a, e.getCTM().b)))"""
# Without these, Chromium calls its maker's servers.
OFFLINE = [
    *("--disable-gpu", "--disable-quic", "--no-first-run", "--disable-background-networking"),
    *("--disable-component-update", "--disable-sync"),
]
PAGES = [
    ("site_report", "Harbour.html"),
    ("site_report", "script-alert-1-script.html"),
    ("site_report", "img-src-x-onerror-alert-1.html"),
    ("site_report", f"{'W' * 80}.html"),
    ("site_report", "Offshore.html"),
    ("site_report", "Antipodes.html"),
    ("site_report", "index.html"),
    ("zone_report", "script-alert-1-script.html"),
    ("zone_report", "Empty.html"),
    ("zone_report", "index.html"),
    ("hazard_report", "script.html"),
    ("hazard_report", "Offshore.html"),
    ("hazard_report", "Antipodes.html"),
    ("hazard_report", "Unknown.html"),
    ("hazard_report", "index.html"),
]


@pytest.fixture(scope="module")
def browser():
    chromium = shutil.which("chromium")
    if chromium is None:
        reason = "needs Chromium, as `chromium` on the PATH"
        if os.environ.get("CI"):
            pytest.fail(reason)
        pytest.skip(reason)
    from playwright.sync_api import sync_playwright

    # Chromium's sandbox refuses to start as root.
    is_root = hasattr(os, "geteuid") and os.geteuid() == 0
    with sync_playwright() as playwright:
        launched = playwright.chromium.launch(
            executable_path=chromium, chromium_sandbox=not is_root, args=OFFLINE
        )
        yield launched
        launched.close()


@pytest.fixture
def tab(browser):
    opened = browser.new_page()
    yield opened
    opened.close()


@pytest.mark.parametrize(("report", "name"), PAGES, ids=lambda text: text[:20])
def test_a_page_is_silent_alone_and_fits(tab, request, report, name):
    address = (request.getfixturevalue(report) / name).as_uri()
    events, requests = [], []
    for event in ("console", "pageerror", "requestfailed"):
        tab.on(event, lambda what: events.append(what))
    tab.on("dialog", lambda dialog: (events.append(dialog), dialog.dismiss()))
    tab.on("request", lambda asked: requests.append(asked.url))
    tab.goto(address)
    for width in (1200, 768, 360):
        tab.set_viewport_size({"width": width, "height": 800})
        assert tab.evaluate(OVERFLOWING) == [], width
        assert tab.evaluate(SMALLEST_LETTERS) >= 8, width
    assert not re.search(r"\b(nan|inf|None)\b", tab.content())
    assert events == []
    assert requests == [address]


def test_the_check_sees_what_overflows(tab, site_report):
    tab.goto((site_report / "Harbour.html").as_uri())
    tab.evaluate("document.querySelector('.quantiles').style.width = '2000px'")
    assert tab.evaluate(OVERFLOWING)


def test_the_index_leads_to_a_page_and_back(tab, site_report):
    tab.goto((site_report / "index.html").as_uri())
    assert set(tab.locator(".map a title").all_text_contents()) == set(pages.NAMES)
    for name in pages.HOSTILE[:4]:
        tab.locator("#places").get_by_role("link", name=name, exact=True).click()
        assert tab.locator("h1").inner_text() == name
        tab.get_by_role("link", name="Index").click()


def test_the_index_of_hazard_sorts_and_its_names_stay_text(tab, hazard_report):
    tab.goto((hazard_report / "index.html").as_uri())
    sites = pages.hazard_sites().assign(pga=pages.table(hazard_report, "summary").pga_rp475)
    names, headings = tab.locator("#places tbody bdi"), tab.locator("#places").get_by_role("button")
    assert names.all_inner_texts() == sites.name.tolist()
    for rising in (False, True):
        headings.nth(2).click()
        assert names.all_inner_texts() == sites.sort_values("pga", ascending=rising).name.tolist()
    headings.first.press("Enter")
    assert names.all_inner_texts()[2:] == ["Antipodes", "Harbour", "Offshore", "Unknown"]
    tab.locator("#places").get_by_role("link", name="<script>").click()
    assert tab.locator("h1").inner_text() == "<script>"


def test_names_stay_text_on_the_map(tab, tmp_path):
    names = ["<b>&amp;</text>", "../x", "$a_b$", "Θεσσαλονίκη"]
    sites = pd.DataFrame({"name": names, "longitude": 175, "latitude": [-43, -42, -41, -40]})
    index = hazmap.report(pages.catalog(), sites, output=tmp_path, **pages.EVENTS)[0]
    tab.goto(index.as_uri())
    assert tab.locator(".map text").all_text_contents()[:4] == names
    assert tab.evaluate(OVERFLOWING) == []


@pytest.mark.parametrize(("report", "name"), [PAGES[0], PAGES[7], PAGES[10]])
def test_a_page_prints_on_a_few_sheets_of_a4(tab, request, report, name):
    tab.goto((request.getfixturevalue(report) / name).as_uri())
    sheets = re.findall(rb"/MediaBox \[0 0 ([\d.]+) ([\d.]+)\]", tab.pdf(prefer_css_page_size=True))
    assert 2 <= len(sheets) <= 4
    assert {(round(float(w)), round(float(h))) for w, h in sheets} == {(595, 842)}
    tab.emulate_media(media="print")
    tab.set_viewport_size({"width": round(180 / 25.4 * 96), "height": 800})
    assert tab.evaluate(OVERFLOWING) == []
