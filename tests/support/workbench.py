"""Drives the workbench as a person would: by the words on it and by places on its map."""

import math
import re
from io import BytesIO
from urllib.parse import parse_qs

from axe_playwright_python.sync_playwright import Axe
from PIL import Image
from playwright.sync_api import expect

from pipeline.export.geojson import read_plan
from tests.support.service import PASSWORD

# Text on a canvas is in no element, so it is noted as it is painted.
_NOTE_PAINTED_TEXT = """
window.paintedText = new Set();
const { fillText } = CanvasRenderingContext2D.prototype;
CanvasRenderingContext2D.prototype.fillText = function (text, ...rest) {
  paintedText.add(text);
  fillText.call(this, text, ...rest);
};
"""
# A toast goes after a few seconds, which a busy machine can miss.
_NOTE_TOASTS = """
window.toasts = new Set();
new MutationObserver(() => {
  for (const { textContent } of document.querySelectorAll(".toast p")) toasts.add(textContent);
}).observe(document, { childList: true, subtree: true });
"""
_WCAG_AA = {
    "runOnly": ["wcag2a", "wcag2aa", "wcag21a", "wcag21aa"],
    "resultTypes": ["violations"],
    "preload": False,
}


def _world_pixel(point, zoom):
    size, (lon, lat) = 256 * 2**zoom, point
    return lon / 360 * size, -math.asinh(math.tan(math.radians(lat))) / (2 * math.pi) * size


class Workbench:
    """Controls are named by their catalogue codes, so one test runs in either language."""

    def __init__(self, page, server):
        self.page, self.server = page, server
        self.rest = server.client()
        page.add_init_script(_NOTE_PAINTED_TEXT + _NOTE_TOASTS)

    def sign_in(self, name):
        body = {"name": name, "password": PASSWORD}
        assert self.page.request.post(f"{self.server.url}/api/v1/session", data=body).ok

    def open(self, path="/"):
        self.page.goto(f"{self.server.url}/#{path}")

    def say(self, code, **values):
        script = "async (given) => (await import('/static/shared/i18n.js')).t(...given)"
        return self.page.evaluate(script, [code, values])

    def text(self, code, **values):
        return self.page.get_by_text(self.say(code, **values))

    def button(self, code, **values):
        return self.page.get_by_role("button", name=self.say(code, **values), exact=True)

    def link(self, code, **values):
        return self.page.get_by_role("link", name=self.say(code, **values), exact=True)

    def heading(self, code, **values):
        return self.page.get_by_role("heading", name=self.say(code, **values), exact=True)

    def field(self, name):
        return self.page.locator(f"[name='{name}']")

    def confirm(self):
        self.page.locator("dialog button.primary").click()

    def upload(self, code, file):
        with self.page.expect_file_chooser() as chooser:
            self.button(code).first.click()
        chooser.value.set_files(file)

    def pixel(self, point):
        """Where a place is on the screen, by the map's position in the address."""
        self.page.wait_for_url(re.compile("[?&]at="))
        frame = self.page.locator(".stage .map").bounding_box()
        address = self.page.evaluate("location.hash").partition("?")[2]
        *centre, zoom = map(float, parse_qs(address)["at"][0].split(","))
        (x, y), (middle_x, middle_y) = _world_pixel(point, zoom), _world_pixel(centre, zoom)
        return (
            frame["x"] + frame["width"] / 2 + x - middle_x,
            frame["y"] + frame["height"] / 2 + y - middle_y,
        )

    def click_at(self, *points):
        for point in points:
            self.page.mouse.click(*self.pixel(point))

    def drag(self, start, *points):
        self.page.mouse.move(*self.pixel(start))
        self.page.mouse.down()
        for point in points:
            self.page.mouse.move(*self.pixel(point), steps=2)
        self.page.mouse.up()

    def colours_on_map(self):
        picture = Image.open(BytesIO(self.page.locator(".stage .map").screenshot())).convert("RGB")
        # More pixels than the legend's swatch has.
        counts = picture.getcolors(picture.width * picture.height)
        return {"#{:02x}{:02x}{:02x}".format(*rgb) for count, rgb in counts if count > 200}

    def expect_painted(self, *texts):
        self.page.wait_for_function("(all) => all.every((t) => paintedText.has(t))", arg=[*texts])

    def expect_toast(self, code, **values):
        script = "(text) => [...toasts].some((each) => each.includes(text))"
        self.page.wait_for_function(script, arg=self.say(code, **values))

    def expect_accessible(self):
        found = Axe().run(self.page, options=_WCAG_AA)
        assert not found.violations_count, found.generate_report()
        assert self.page.evaluate("page.scrollWidth <= page.clientWidth"), "scrolls sideways"

    def wait_for_kerbs(self):
        expect(self.page.locator(".legend .swatch").first).to_be_attached()

    def wait_for_plan(self, version=1):
        """The plan on the page, as the REST API gives it."""
        expect(self.page.locator(".panel:has(.tabs)")).to_contain_text(
            self.say("versions.number", version=version)
        )
        return read_plan(self.plan_file())

    @property
    def plan_id(self):
        return re.search(r"/plans/(\w+)", self.page.evaluate("location.hash"))[1]

    def plan_file(self):
        path = f"/api/v1/plans/{self.plan_id}/export/geojson"
        return self.rest.get(path).raise_for_status().content

    def start_adjusting(self, close_to=None):
        with self.page.expect_response(re.compile("/layers/blocks")) as blocks:
            if close_to:
                self.open("/plans/{}/adjust?at={},{},17".format(self.plan_id, *close_to))
            else:
                self.link("step.adjust").click()
        blocks.value.finished()
        expect(self.text("adjust.none")).to_be_visible()

    def move_block(self, point, beat):
        self.click_at(point)
        name = re.compile(re.escape(self.say("adjust.move_to", id=beat)) + r"\b")
        self.page.get_by_role("button", name=name).click()
