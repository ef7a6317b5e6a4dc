"""A real browser, for the tests of pages."""

import sys

import pytest
from needs import need_module, need_program


def chromium(size="1000,900"):
    """A headless Chromium that reaches only loopback. Use it in a ``with`` statement."""
    if sys.version_info < (3, 9):
        pytest.skip("selenium is not installed under Python 3.8")
    need_module("selenium", "test")
    from selenium import webdriver

    options = webdriver.ChromeOptions()
    options.binary_location = need_program("chromium", "chromium-browser")
    for flag in (
        *("--headless=new", "--no-sandbox", "--disable-dev-shm-usage", f"--window-size={size}"),
        *("--disable-background-networking", "--no-proxy-server"),
        "--host-resolver-rules=MAP * ~NOTFOUND, EXCLUDE 127.0.0.1",
    ):
        options.add_argument(flag)
    options.set_capability("goog:loggingPrefs", {"browser": "ALL"})
    # Given the driver's path, selenium looks for no other and downloads nothing.
    return webdriver.Chrome(options, webdriver.ChromeService(need_program("chromedriver")))


def each(page, selector, expression):
    """A JavaScript expression of ``e``, for each element that the selector finds."""
    script = f"return [...document.querySelectorAll(arguments[0])].map(e => {expression})"
    return page.execute_script(script, selector)
