"""A map open in headless Chromium, used as a person would use it."""

import csv
import io
import os
import re
import shutil
from contextlib import contextmanager
from pathlib import Path
from urllib.parse import parse_qsl, urldefrag

import pytest

_QUIET = ("--disable-gpu", "--disable-quic", "--disable-background-networking", "--disable-component-update")
SCREENS = {
    "laptop": {"width": 1366, "height": 768},
    "phone": {"width": 360, "height": 640, "has_touch": True, "is_mobile": True},
}
# The canvas has no elements to click on, so the page is asked where it drew an item.
_WHERE = """async ([kind, name, isFromCentre]) => {
    const view = await started, box = document.getElementById("stage").getBoundingClientRect();
    const index = view.model[kind + "s"].ids.indexOf(name);
    const { x, y } = view.viewport;
    const at = kind === "line" ? trackOf(view, index).middle : { x: x[index], y: y[index] };
    return isFromCentre ? [at.x - box.width / 2, at.y - box.height / 2] : [box.left + at.x, box.top + at.y];
}"""
_COLOUR = """([x, y]) => {
    const canvas = document.getElementById("map"), { left, top } = canvas.getBoundingClientRect();
    const copy = new OffscreenCanvas(1, 1).getContext("2d");
    copy.drawImage(canvas, -Math.floor(x - left), -Math.floor(y - top));
    return [...copy.getImageData(0, 0, 1, 1).data].slice(0, 3);
}"""
# Whether all of an element is on the screen, and nothing covers its middle.
_IS_SEEN = """element => {
    const { left, top, right, bottom } = element.getBoundingClientRect();
    const over = document.elementFromPoint((left + right) / 2, (top + bottom) / 2);
    const fits = left >= 0 && top >= -1 && right <= innerWidth && bottom <= innerHeight + 1;
    return fits && element.contains(over);
}"""
# The address follows a move of the map after a pause.
_ADDRESS = """async () => {
    const { trail } = await started;
    while (typeof trail.pending === "string") await new Promise(requestAnimationFrame);
    return location.href;
}"""
_RECORD_TEXT = """() => {
    const pens = CanvasRenderingContext2D.prototype, write = (window.write ??= pens.fillText);
    window.written = [];
    pens.fillText = function (text, ...place) {
        if (!this.canvas.isConnected) window.written.push(text);
        write.call(this, text, ...place);
    };
}"""
_NODE_NAME = re.compile(r" · .*?( gen\.| dem\.)?$")
_CELLS = "rows => rows.map(row => [...row.children].map(cell => cell.textContent))"


@contextmanager
def chromium():
    """Skips where there is none, or fails if it is required, as in CI."""
    unavailable = pytest.fail if os.environ.get("PEAJES_REQUIRE_CHROMIUM") else pytest.skip
    program = shutil.which("chromium") or shutil.which("chromium-browser")
    if not program:
        unavailable("Chromium is not on PATH")
    try:
        from playwright.sync_api import sync_playwright
    except ImportError:
        unavailable("Playwright is not installed")
    with sync_playwright() as playwright:
        yield playwright.chromium.launch(executable_path=program, args=_QUIET)


def number(text):
    """A figure as the page writes it. What is too small to write is 0, and a blank is None."""
    if text in ("", "—"):
        return None
    value = float(re.match(r"-?[\d.]+", re.sub(r"[\s<]", "", text).replace("−", "-"))[0])
    return 0.0 if text.startswith("<") else value / 100 if text.endswith("%") else value


class OpenMap:
    def __init__(self, browser, path, width=1440, height=860, fragment="", **options):
        self.has_touch = options.get("has_touch", False)
        self.page = browser.new_page(viewport={"width": width, "height": height}, **options)
        self.address, self.problems, self.requests = path.resolve().as_uri(), [], []
        self.page.on("console", lambda message: self.problems.append(message.text))
        self.page.on("pageerror", lambda error: self.problems.append(error.stack or error.message))
        self.page.on("dialog", lambda dialog: (self.problems.append(dialog.message), dialog.dismiss()))
        self.page.on("request", lambda request: self.requests.append(urldefrag(request.url).url))
        self.page.goto(self.address + fragment)
        self.settle()

    def settle(self):
        try:
            self.page.wait_for_selector("body[aria-busy=false]", state="attached")
        finally:
            assert self.problems == [], self.problems

    def close(self):
        """Nothing reached the console, and nothing was asked for but the file itself."""
        self.page.close()
        assert self.problems == []
        assert set(self.requests) == {self.address}

    def where(self, kind, name):
        return self.page.evaluate(_WHERE, [kind, str(name)])

    def colour(self, kind, name):
        """The pixel in the middle of a line or a node."""
        return self.pixel(self.where(kind, name))

    def pixel(self, point):
        return "#" + bytes(self.page.evaluate(_COLOUR, list(point))).hex()

    def seen_colours(self, selector):
        """The red, green and blue, out of 255, that a screenshot has in the middle of each element."""
        from matplotlib.image import imread

        picture = 255 * imread(io.BytesIO(self.page.screenshot()))
        boxes = [each.bounding_box() for each in self.page.locator(selector).all()]
        return [
            picture[int(box["y"] + box["height"] / 2), int(box["x"] + box["width"] / 2), :3] for box in boxes
        ]

    def click(self, kind, name):
        """With a finger, where the screen takes one."""
        self.page.locator("#stage").scroll_into_view_if_needed()
        (self.page.touchscreen.tap if self.has_touch else self.page.mouse.click)(*self.where(kind, name))
        self.settle()

    def push(self, selector):
        target = self.page.locator(selector).first
        (target.tap if self.has_touch else target.click)()
        self.settle()

    def touch(self, *paths):
        """Each path is the points through which one finger goes."""
        session = self.page.context.new_cdp_session(self.page)
        for step, points in enumerate(zip(*paths, strict=True)):
            fingers = [{"x": float(x), "y": float(y), "id": at} for at, (x, y) in enumerate(points)]
            kind = "touchMove" if step else "touchStart"
            session.send("Input.dispatchTouchEvent", {"type": kind, "touchPoints": fingers})
        session.send("Input.dispatchTouchEvent", {"type": "touchEnd", "touchPoints": []})
        self.settle()

    def on_map(self, kind, name):
        """How far an item is from the centre of the map, in pixels to the right and down."""
        return self.page.evaluate(_WHERE, [kind, str(name), True])

    def sees(self, selector):
        return self.page.locator(selector).first.evaluate(_IS_SEEN)

    def wait_until_seen(self, selector):
        """Scrolling goes on for a moment after its gesture."""
        for _ in range(600):
            if self.sees(selector):
                return
            self.page.evaluate("new Promise(requestAnimationFrame)")
        pytest.fail(f"{selector} never came into view")

    def in_address(self):
        return dict(parse_qsl(urldefrag(self.page.evaluate(_ADDRESS)).fragment))

    def travel(self, move):
        """Reload, or go back or forward."""
        self.page.evaluate(_ADDRESS)
        move()
        self.page.evaluate("async () => { await started; await new Promise(requestAnimationFrame) }")
        self.settle()

    def download(self, selector):
        """The name and the bytes of the file that a button saves."""
        with self.page.expect_download() as saving:
            self.push(selector)
        return saving.value.suggested_filename, Path(saving.value.path()).read_bytes()

    def saved_picture(self):
        """The picture, and the text that was written on it."""
        from PIL import Image

        self.page.evaluate(_RECORD_TEXT)
        _, content = self.download("#save-picture")
        text = " ".join(" ".join(self.page.evaluate("window.written")).split())
        return Image.open(io.BytesIO(content)).convert("RGB"), re.sub("[\u2068\u2069]", "", text)

    def saved_table(self, name):
        _, content = self.download(f"button[aria-label='Guardar CSV: {name}']")
        return list(csv.DictReader(io.StringIO(content.decode("utf-8-sig"), newline="")))

    def press(self, *keys):
        for key in keys:
            self.page.keyboard.press(key)
            self.settle()

    def search(self, text, kind):
        self.page.fill("#search", str(text))
        self.push(f"#matches [role=option]:has(span:text-is('{kind}'))")

    def choose(self, selector, label):
        self.page.select_option(f"#{selector}", label=label)
        self.settle()

    def chosen(self, selector):
        return self.page.text_content(f"#{selector} option:checked")

    def headers(self, name):
        return self.page.locator(f"table[aria-label='{name}'] th").all_text_contents()

    def options(self, selector):
        return self.page.locator(f"#{selector} option").all_text_contents()

    def text(self, selector="#panel"):
        return self.page.text_content(selector).replace("\u00a0", " ")

    @property
    def title(self):
        return self.page.text_content("#panel h2")

    def facts(self):
        """The panel's labelled figures; of two with one label, the last."""
        return dict(self.page.eval_on_selector_all("#panel dl div", _CELLS))

    def account(self, side):
        """The labelled figures of the bill on one side."""
        return dict(self.page.eval_on_selector_all(f"#panel section[aria-label='{side}'] dl div", _CELLS))

    def table(self, name, whole=True):
        """{label: figures}, after pressing "ver más" until it is gone. A node goes without its name."""
        table = self.page.locator(f"table[aria-label='{name}']")
        more = table.locator("button:text-is('ver más')")
        while whole and more.count():
            more.click()
        rows = table.locator("tbody tr").evaluate_all(_CELLS)
        return {_NODE_NAME.sub(r"\1", label): [*map(number, cells)] for label, *cells in rows}
