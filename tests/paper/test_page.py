"""The companion's machinery on a small document, and the real page after a run, in a browser."""

import json
import shutil
import subprocess
from pathlib import Path

import pytest

from paper import build, source
from paper.markup import number

TEXT = r"<script>document.title='x'</script> $x$ *y* @cai2014 #z [a](b) `c`{=html} \input{d} | -- ~e^"
DOCUMENT = """---
title: Test
subtitle: Test
---

# Text

<< config.text >>

<< table(["Name"], [[config.text]], "Caption", widths=[1]) >>

<% include "sections/ledger.md" %>
"""


@pytest.fixture(scope="module")
def browser():
    if not (chromium := shutil.which("chromium") or shutil.which("chromium-browser")):
        pytest.skip("chromium is not on the path")
    from playwright.sync_api import sync_playwright

    with sync_playwright() as playwright:
        yield playwright.chromium.launch(executable_path=chromium, args=["--disable-quic"])


def opened(browser, path, width):
    """The page, and a list that collects its errors and any request beyond itself."""
    page, trouble = browser.new_page(viewport={"width": width, "height": 800}, offline=True), []
    page.on("pageerror", lambda error: trouble.append(error))  # Playwright 1.50 takes no built-in method
    page.on(
        "request", lambda request: request.url.startswith(("data:", path.as_uri())) or trouble.append(request)
    )
    page.goto(path.as_uri())
    return page, trouble


def check_page(browser, path, claims, width):
    page, trouble = opened(browser, path, width)
    assert page.evaluate("document.documentElement.scrollWidth") <= width
    assert page.locator("math").count() >= len(claims) / 2 and not page.locator("merror").count()
    assert page.evaluate("document.fonts.ready.then(fonts => [...fonts].map(f => f.status))") == ["loaded"]
    assert page.evaluate("[...document.images].every(image => image.naturalWidth > 0)")
    dead = "[...document.querySelectorAll('a[href^=\"#\"]')].map(a => decodeURIComponent(a.hash.slice(1)))"
    assert page.evaluate(dead + ".filter(id => !document.getElementById(id))") == []
    shown = page.locator(".claim:not([hidden])")
    assert shown.count() == len(claims)
    page.select_option("select[name=verdict]", "refuted")
    refuted = [claim for claim in claims if claim["verdict"] == "refuted"]
    assert shown.count() == len(refuted)
    page.select_option("select[name=paper]", "fathi2020")
    assert shown.count() == sum(claim["paper"] == "fathi2020" for claim in refuted)
    assert trouble == []
    return page


@pytest.fixture
def claims(tmp_path, monkeypatch):
    """Makes a study whose only result is a ledger of these claims."""
    shutil.copytree(source.HERE / "sections", tmp_path / "sections")
    (tmp_path / "test.md").write_text(DOCUMENT)
    empty = dict.fromkeys(["domain", "notation", "note", "witness", "repair", "consequence", "reconstructed"])
    long = "$" + " + ".join(["\\frac{a}{b}"] * 40) + "$"
    claims = [
        {"paper": paper, "verdict": verdict, "location": "(1)", "statement": long, **empty}
        for paper in ("cai2014", "fathi2020")
        for verdict in ("proved", "refuted")
    ]
    (tmp_path / "results").mkdir()
    (tmp_path / "results/claims.json").write_text(json.dumps(claims))
    monkeypatch.setattr(source, "HERE", tmp_path)
    monkeypatch.chdir(tmp_path)
    return claims


@pytest.mark.parametrize("width", [360, 1280])
def test_the_ledger_filters_and_text_stays_text(browser, claims, tmp_path, width):
    build.main(path := tmp_path / "test.html", {"text": TEXT}, "test.md")
    page = check_page(browser, path, claims, width)
    assert page.title() == "Test"
    assert page.inner_text("#text > p") == page.inner_text("td") == TEXT


@pytest.mark.skipif(not shutil.which("pdftotext"), reason="pdftotext is not on the path")
def test_text_stays_text_in_the_pdf(claims, tmp_path):
    build.main(path := tmp_path / "test.pdf", {"text": TEXT}, "test.md")
    printed = subprocess.run(["pdftotext", path, "-"], capture_output=True, text=True, check=True).stdout
    assert "".join(printed.split()).count("".join(TEXT.split())) == 2


@pytest.mark.parametrize(
    ("value", "shown"),
    [
        ("1234567", "1,234,567"),
        (114500.1, "115,000"),
        (-0.012345, "−0.0123"),
        (1e-8, "10^−8^"),
        ("", "–"),
        (9.996, "10.0"),
    ],
)
def test_numbers(value, shown):
    assert number(value) == shown


@pytest.mark.results
@pytest.mark.parametrize("width", [360, 1280])
def test_the_companion_page(browser, width):
    claims = json.loads(Path("results/claims.json").read_text(encoding="utf-8"))
    page = check_page(browser, Path("results/companion.html").resolve(), claims, width)
    headings = " ".join(page.locator("nav a").all_text_contents())
    assert all(path.stem in headings for path in Path("kernels").glob("*.toml"))
