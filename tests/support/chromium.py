"""Headless Chromium, for tests of pages."""

import shutil
from contextlib import contextmanager

from playwright.sync_api import sync_playwright

from support.needs import missing

# Software WebGL, since test machines have no graphics card.
_FLAGS = ["--enable-unsafe-swiftshader", "--disable-background-networking", "--disable-component-update"]


@contextmanager
def chromium():
    path = shutil.which("chromium") or shutil.which("chromium-browser") or shutil.which("google-chrome")
    if not path:
        missing("Chromium is not on PATH")
    with sync_playwright() as playwright, playwright.chromium.launch(executable_path=path, args=_FLAGS) as browser:
        yield browser
