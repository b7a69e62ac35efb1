"""Run the dashboard, and work it in Chromium as a user would. The benchmarks use this too."""

import shutil
import socket
import subprocess
import sys
import time
import urllib.request
from contextlib import contextmanager

NO_CHROMIUM = "browser tests need Chromium on PATH (Debian: apt-get install chromium; macOS: brew install chromium)"
EXPLORE_CHARTS = ["adjusted-chart", "profile-chart", "fan-chart", "season-chart"]
# The browser takes this name for 127.0.0.1, but trusts it no more than another computer on the network.
LAPTOP_NAME = "laptop.test"
# One piece of work hands over to the next within a frame or two, so the page must be idle for three in a row.
AT_REST = """async () => {
    const BUSY = "body:is(.working, .filling, .summing-up), #series-grid:empty, .graph:not(:has(svg))";
    const isBusy = () => {
        const { requested, prioritized, executing, watched, executed } = dash_stores[0].getState().callbacks;
        const due = [requested, prioritized, executing, watched, executed].some((calls) => calls.length);
        return due || document.querySelector(BUSY) || document.querySelector(".dash-graph--pending");
    };
    for (let idle = 0, start = Date.now(); idle < 3; idle = isBusy() ? 0 : idle + 1) {
        if (Date.now() - start > 240_000) throw new Error("the page never came to rest");
        await new Promise((resume) => setTimeout(resume, 17));
    }
}"""


def chromium():
    return next(filter(None, map(shutil.which, ("chromium", "chromium-browser", "google-chrome"))), None)


def launch(playwright):
    quiet = ["--disable-gpu", "--disable-background-networking", "--disable-component-update", "--disable-sync"]
    return playwright.chromium.launch(
        executable_path=chromium(), args=[*quiet, f"--host-resolver-rules=MAP {LAPTOP_NAME} 127.0.0.1"]
    )


def free_port():
    with socket.socket() as probe:
        probe.bind(("127.0.0.1", 0))
        return probe.getsockname()[1]


@contextmanager
def serving(command=None, port=None, prefix="/", **popen):
    """Yields the address and the process. "{port}" in the command is filled in."""
    port = port or free_port()
    command = command or [sys.executable, "-m", "seasonlens.cli", "--no-browser", "--port", "{port}"]
    process = subprocess.Popen([str(word).replace("{port}", str(port)) for word in command], **popen)
    address = f"http://127.0.0.1:{port}{prefix}"
    try:
        _await_health(address, process)
        yield address, process
    finally:
        process.terminate()
        process.wait(40)


def _await_health(address, process):
    deadline = time.monotonic() + 400  # a first start compiles
    while process.poll() is None and time.monotonic() < deadline:
        try:
            with urllib.request.urlopen(f"{address}health", timeout=30):
                return
        except OSError:
            time.sleep(0.05)
    raise RuntimeError("the server did not start")


class Tab:
    """A browser tab that notes console errors, failed calls and requests to other hosts."""

    def __init__(self, context, address):
        self.page, self.address, self.problems = context.new_page(), address, []
        self.page.set_default_timeout(60_000)
        self.page.on("console", lambda message: message.type == "error" and self.problems.append(message.text))
        self.page.on("pageerror", lambda error: self.problems.append(str(error)))
        self.page.on("response", lambda reply: reply.status >= 400 and self.problems.append(reply.url))
        self.page.on("request", self._check_host)

    def _check_host(self, request):
        if not request.url.startswith((self.address, "data:", "blob:", "file:")):
            self.problems.append(f"request to {request.url}")

    def open(self, path=""):
        self.page.goto(self.address + path)
        self.page.wait_for_selector(".page", state="attached")
        return self.settle()

    def forget(self):
        """As a new visitor, in a tab that has its scripts compiled already."""
        self.page.unroute_all(behavior="ignoreErrors")
        self.page.goto(f"{self.address}health")
        self.page.evaluate("sessionStorage.clear()")
        stored = {"origin": self.page.evaluate("location.origin"), "storageTypes": "indexeddb"}
        self.page.context.new_cdp_session(self.page).send("Storage.clearDataForOrigin", stored)
        return self

    def reload(self):
        return self.open(self.page.url.removeprefix(self.address))

    def go(self, name):
        self.page.get_by_role("link", name=name, exact=True).click()
        return self.settle()

    def settle(self):
        """Wait until the page says that nothing is under way: no request, no callback, and no chart to be drawn."""
        self.page.evaluate(AT_REST)
        return self

    def upload(self, contents, name="data.csv", into="upload", wait=True):
        data = contents.encode() if isinstance(contents, str) else contents
        self.page.set_input_files(
            f"#{into} input", {"name": name, "mimeType": "application/octet-stream", "buffer": data}
        )
        return self.settle() if wait else self

    def drop(self, files):
        """Several texts at once, by name."""
        given = [{"name": name, "mimeType": "text/plain", "buffer": text.encode()} for name, text in files.items()]
        self.page.set_input_files("#upload input", given)
        return self.settle()

    def click(self, text):
        self.page.get_by_text(text, exact=True).locator("visible=true").first.click()
        return self.settle()

    def undo(self):
        self.page.keyboard.press("Control+Z")
        return self.settle()

    def unfold(self, title):
        self.page.locator("summary", has_text=title).first.click()
        return self.settle()

    def field(self, name):
        return self.page.get_by_role("group", name=name, exact=True).locator("visible=true")

    def choose(self, name, *options):
        self.field(name).locator("button.dash-dropdown").first.click()
        for option in options:
            self.page.locator(".dash-dropdown-content").get_by_text(option, exact=True).click()
        if self.page.locator(".dash-dropdown-content").count():
            self.page.keyboard.press("Escape")
        return self.settle()

    def type(self, name, text):
        box = self.field(name).locator("input.dash-input-element:visible")
        box.fill(text)
        box.press("Enter")
        return self.settle()

    def set_lambda(self, text):
        return self.type("λ", text)

    def drag(self, slider, start, steps, during=None, pause=40):
        """Move a λ slider by steps of 0.05 from `start`; returns what `during` gives before the release."""
        slider = self.page.locator(slider).first
        slider.scroll_into_view_if_needed()
        track, thumb = (slider.locator(part).bounding_box() for part in (".dash-slider-track", "[role=slider]"))
        y = thumb["y"] + thumb["height"] / 2
        self.page.mouse.move(thumb["x"] + thumb["width"] / 2, y)
        self.page.mouse.down()
        for step in range(1, abs(steps) + 1):
            lam = start + 0.05 * step * (1 if steps > 0 else -1)
            self.page.mouse.move(track["x"] + track["width"] * (lam + 1) / 3, y)
            self.page.wait_for_timeout(pause)
        seen = during() if during else None
        self.page.mouse.up()
        self.settle()
        return seen

    def watch(self, charts):
        """Returns a function that gives, for each chart, the number of different pictures drawn since now."""
        self.page.evaluate(
            """(charts) => {
                const drawn = Object.fromEntries(charts.map((id) => [id, new Set()]));
                window.drawn = drawn;
                for (const id of charts) {
                    const plot = document.querySelector(`#${id} .js-plotly-plot`);
                    const shown = () =>
                        [...plot.querySelectorAll(".scatterlayer path, .barlayer path")]
                            .map((path) => path.getAttribute("d") + path.getAttribute("transform"))
                            .join();
                    const watcher = new MutationObserver(() => drawn[id].add(shown()));
                    watcher.observe(plot, { subtree: true, attributeFilter: ["d", "transform"] });
                }
            }""",
            charts,
        )
        return lambda: self.page.evaluate("Object.values(drawn).map((figures) => figures.size)")

    def figure(self, chart):
        return self.page.evaluate(
            "(id) => { const { data, layout } = document.querySelector(`#${id} .js-plotly-plot`); return { data, "
            "layout }; }",
            chart,
        )

    def trace(self, chart, name):
        return next(trace for trace in self.figure(chart)["data"] if trace.get("name", "").startswith(name))

    def text(self, selector):
        return " ".join(self.page.locator(selector).all_text_contents())

    def download(self, button, menu=True):
        """The file's name and contents. `menu` is whether the button is in the header's menu, or on the page."""
        if menu:
            self.page.click("#downloads > summary")
        elif (folded := self.page.locator("main .menu:not([open])", has_text=button)).count():
            folded.locator("summary").click()
        with self.page.expect_download() as started:
            self.page.get_by_role("button", name=button).first.click()
        return started.value.suggested_filename, started.value.path().read_bytes()


def check(tab, charts=2):
    """Every chart is drawn, nothing has failed, and axe-core finds no serious fault."""
    from axe_playwright_python.sync_playwright import Axe

    assert tab.text(".fault") == tab.text("#message") == ""
    assert tab.page.evaluate(
        "[...document.querySelectorAll('.js-plotly-plot')].map((plot) => plot.data.length || "
        "plot.layout.annotations.length).every(Boolean)"
    )
    assert tab.page.locator(".js-plotly-plot").count() >= charts
    violations = Axe().run(tab.page, options={"resultTypes": ["violations"]}).response["violations"]
    serious = [v for v in violations if v["impact"] in ("serious", "critical")]
    assert [(v["id"], [node["html"][:200] for node in v["nodes"][:2]]) for v in serious] == []
