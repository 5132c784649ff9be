from tests.support.browser import browser, new_page, page, watcher  # noqa: F401
