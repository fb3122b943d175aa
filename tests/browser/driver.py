"""Drives the dashboard as a person would, and reads back what the map holds."""

import base64
import re
import socket
import subprocess
from contextlib import contextmanager
from pathlib import Path

from playwright.sync_api import expect

from tests.common import until

ROOT = Path(__file__).parents[2]
OUTSIDE = re.compile(r"^(https?|wss?)://(?!(localhost|127\.0\.0\.1):)")

MODEL = "(name => Bokeh.documents[0].get_model_by_name(name))"
#: The most controls on the first screen, after a run, with three layers, and with both.
MOST_CONTROLS = {"first": 25, "run": 40, "layers": 44, "layers and run": 51}


def free_port():
    with socket.socket() as probe:
        probe.bind(("127.0.0.1", 0))
        return probe.getsockname()[1]


@contextmanager
def serving(command, port, log):
    """Run a server from the project's root until the block ends."""
    with log.open("w") as output:
        process = subprocess.Popen(command, cwd=ROOT, stdout=output, stderr=subprocess.STDOUT)
    try:
        until(lambda: _listening(port) or process.poll() is not None)
        assert process.poll() is None, log.read_text()
        yield process
    finally:
        process.kill()
        process.wait()


def _listening(port):
    with socket.socket() as probe:
        return probe.connect_ex(("127.0.0.1", port)) == 0


class Tab:
    """One browser tab on the dashboard. It records errors and requests to other machines."""

    def __init__(self, context, url):
        self.errors, self.outside = [], []
        self.page = page = context.new_page()
        page.on(
            "console",
            lambda m: (m.type == "error" or "invalid" in m.text) and self.errors.append(m.text),
        )
        page.on("pageerror", lambda error: self.errors.append(error.stack or str(error)))
        page.on("websocket", lambda s: OUTSIDE.match(s.url) and self.outside.append(s.url))
        page.on("request", lambda r: OUTSIDE.match(r.url) and self.outside.append(r.url))
        page.goto(url)
        self.headline = page.locator(".result .headline")
        self.status = page.locator(".result .status")
        self.region = page.get_by_role("combobox", name="Region", exact=True)
        self.about = page.locator(".about")
        self.alert = page.locator(".problem:visible")
        self.step = page.get_by_role("slider", name="Step", exact=True)
        self.holds = page.locator(".holds")
        expect(page.get_by_role("heading", name="Minimax Siting")).to_be_visible()
        if "tab=" not in url:
            self.until_map()

    def until_map(self):
        page = self.page
        self.until(f"{MODEL}('map').x_range.start < 0")
        # The map is drawn a moment before the page lets the mouse reach it.
        page.locator(".map .bk-events").hover(trial=True)
        page.evaluate(
            f"""() => {{
                const stations = {MODEL}("stations")
                window.frames_seen = new Set()
                stations.properties.data.change.connect(() => {{
                    if (stations.data.x.length) frames_seen.add(stations.data.x.join())
                }})
            }}"""
        )

    def button(self, label):
        return self.page.get_by_role("button", name=label, exact=True)

    def open(self, name):
        self.page.get_by_role("navigation").get_by_role("button", name=name, exact=True).click()
        expect(self.page.locator("nav [aria-current]")).to_have_text(name)

    def panel(self, name):
        self.page.get_by_role("tab", name=name, exact=True).click()

    def menu(self, title, item):
        self.page.locator("summary", has_text=title).click()
        self.button(item).click()

    def choose(self, label, option):
        self.page.get_by_label(label, exact=True).select_option(label=option)

    def open_plan(self, path):
        self.page.locator("summary", has_text="Plan").click()
        self.choose_file("Open", path)

    def export(self, label, menu="Export"):
        self.page.locator("summary", has_text=menu).click()
        return self.download(label)

    def drop(self, path):
        """Drop a file on the page."""
        transfer = self.page.evaluate_handle(
            """([name, bytes]) => {
                const transfer = new DataTransfer()
                const content = Uint8Array.from(atob(bytes), (x) => x.charCodeAt(0))
                transfer.items.add(new File([content], name))
                return transfer
            }""",
            [Path(path).name, base64.b64encode(Path(path).read_bytes()).decode()],
        )
        self.page.locator("main").dispatch_event(
            "drop", {"dataTransfer": transfer, "composed": True}
        )

    def take(self, label="Add"):
        """Take what the form has read."""
        self.page.locator(".decide").get_by_role("button", name=label, exact=True).click()
        expect(self.page.locator(".data-form")).to_have_count(0)

    def fill(self, label, text):
        field = self.page.get_by_role("textbox", name=label, exact=True)
        field.fill(str(text))
        field.press("Enter")

    def advanced(self, settings):
        self.page.get_by_text("Advanced", exact=True).click()
        for label, value in settings.items():
            self.fill(label, value)

    def choose_region(self, label):
        self.search("Region", label, label)
        expect(self.region).to_have_value(label)

    def search(self, box, text, option):
        self.page.get_by_role("combobox", name=box, exact=True).fill(text)
        self.page.get_by_role("option", name=option, exact=True).first.click()

    def upload(self, *paths):
        self.choose_file("+ Add data", paths)

    def choose_file(self, label, path):
        with self.page.expect_file_chooser() as chooser:
            self.button(label).click()
        chooser.value.set_files(path)

    def until_stations(self, count):
        self.until(f"{MODEL}('stations')?.data.x.length == {count}")

    def run(self, n):
        self.fill("Stations", n)
        self.button("Run").click()
        self.until_status("Finished")

    def spot(self, across, down):
        """The page's pixel at these shares of the map's width and height."""
        box = self.page.locator(".map .bk-events").bounding_box()
        return round(box["x"] + across * box["width"]), round(box["y"] + down * box["height"])

    def click_corners(self, *spots):
        before = len(self.column("draw-corners", "x"))
        for pixel in [self.spot(*spot) for spot in spots]:
            self.page.mouse.click(*pixel)
        self.until_corners(before + len(spots))

    def until_corners(self, count):
        self.until(f"{MODEL}('draw-corners').data.x.length == {count}")

    def drag(self, start, end):
        self.page.mouse.move(*self.spot(*start))
        self.page.mouse.down()
        self.page.mouse.move(*self.spot(*end), steps=4)
        self.page.mouse.up()

    def start_drawing(self):
        before = self.view()
        self.button("Draw a region").click()
        self.until_view_leaves(before)
        expect(self.page.locator(".bk-events.drawing")).to_be_attached()

    def until(self, expression):
        self.page.wait_for_function(f"() => {expression}", polling=50)

    def until_idle(self):
        """Wait until the server has answered all that was done."""
        expect(self.page.locator(".page[aria-busy=true]")).to_have_count(0)

    def until_frames(self, count):
        """Wait until the stations have been drawn in `count` different arrangements."""
        self.until(f"frames_seen.size >= {count}")

    def until_drawn(self, layer, column):
        self.until(f"{MODEL}('{layer}').data.{column}.length > 0")

    def until_status(self, words):
        expect(self.status).to_contain_text(words)

    def go_to_step(self, key):
        """Press a key on a replay's slider, once the replay has arrived."""
        expect(self.step).to_have_attribute("aria-valuetext", re.compile("."))
        self.step.press(key)

    def controls(self):
        """How many there are to see, besides the rows of a table."""
        self.until_idle()
        controls = self.page.locator(".page").locator("button, input, select, textarea, summary")
        return controls.evaluate_all(
            """(all) => all.filter((x) => x.checkVisibility() && !x.closest("tbody")
                && x.getRootNode() === all[0].getRootNode()).length"""
        )

    def frames(self):
        return self.page.evaluate("frames_seen.size")

    def column(self, layer, column):
        return self.page.evaluate(f"Array.from({MODEL}('{layer}').data.{column})")

    def view(self):
        """The map's ranges, its size in pixels, and the km across it according to its scale bar."""
        return self.page.evaluate(
            f"""() => {{
                const {{x_range: x, y_range: y, inner_width, inner_height}} = {MODEL}("map")
                return {{
                    west: x.start, east: x.end, south: y.start, north: y.end,
                    width: inner_width, height: inner_height, km: {MODEL}("scale-km").range.end,
                }}
            }}"""
        )

    def until_view_leaves(self, view):
        self.until(f"{MODEL}('map').x_range.start != {view['west']!r}")

    def pixel(self, x, y):
        """Where a point of the map is on the page."""
        box, view = self.page.locator(".map .bk-events").bounding_box(), self.view()
        return (
            box["x"] + (x - view["west"]) / (view["east"] - view["west"]) * view["width"],
            box["y"] + (view["north"] - y) / (view["north"] - view["south"]) * view["height"],
        )

    def zoom_in(self):
        before = self.view()
        self.page.mouse.move(*self.pixel(0, 0))
        self.page.mouse.wheel(0, -200)
        self.until_view_leaves(before)

    def download(self, label):
        with self.page.expect_download() as pending:
            self.button(label).click()
        return Path(pending.value.path()).read_bytes()
