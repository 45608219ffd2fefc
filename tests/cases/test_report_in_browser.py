"""A report in Chromium, under a pointer that is moved through the browser's DevTools protocol."""

import contextlib
import json
import os
import re
import select
import shutil
import subprocess
import sys

import numpy as np
import pytest
from matplotlib.colors import to_rgb
from matplotlib.image import imread
from pytest import approx

from harness import ROOT, SHEET, execute

# A snap is confined, and need not get the pipes.
BROWSER = next((path for path in map(shutil.which, ("chromium", "google-chrome"))
                if path and not path.startswith("/snap/")), None)


class Page:
    def __init__(self, process):
        self.process, self.count, self.unread, self.session = process, 0, b"", {}
        target = self.send("Target.createTarget", url="about:blank")
        self.session = self.send("Target.attachToTarget", flatten=True, **target)

    def send(self, method, **parameters):
        self.count += 1
        message = {"id": self.count, "method": method, "params": parameters, **self.session}
        self.process.stdin.write(json.dumps(message).encode() + b"\0")
        self.process.stdin.flush()
        while True:
            while b"\0" not in self.unread:
                assert select.select([self.process.stdout], [], [], 120)[0], f"{method} hangs"
                received = os.read(self.process.stdout.fileno(), 1 << 16)
                assert received, "The browser has quit."
                self.unread += received
            text, _, self.unread = self.unread.partition(b"\0")
            reply = json.loads(text)
            if reply.get("id") == self.count:
                assert "error" not in reply, reply
                return reply["result"]

    def ask(self, script):
        reply = self.send("Runtime.evaluate", expression=script, awaitPromise=True,
                          returnByValue=True)
        assert "exceptionDetails" not in reply, reply
        return reply["result"].get("value")

    def show(self, html):
        """The page gets the text alone, so it can lean on no other file."""
        self.send("Emulation.setDeviceMetricsOverride", width=800, height=700, deviceScaleFactor=1,
                  mobile=False)
        frame = self.send("Page.getFrameTree")["frameTree"]["frame"]["id"]
        self.send("Page.setDocumentContent", frameId=frame, html=html)
        self.ask("Promise.all([...document.images].map(image => image.decode()))")

    def point_at(self, selector, across=0.5, down=0.5, clicks=False):
        box = self.ask(f"part = document.querySelector('{selector}');"
                       "part.scrollIntoView({block: 'center'});"
                       "part.getBoundingClientRect().toJSON()")
        place = {"x": box["x"] + across * box["width"], "y": box["y"] + down * box["height"]}
        self.send("Input.dispatchMouseEvent", type="mouseMoved", **place)
        for event in ("mousePressed", "mouseReleased") if clicks else ():
            self.send("Input.dispatchMouseEvent", type=event, button="left", clickCount=1, **place)


@contextlib.contextmanager
def browser(profile):
    options = ["--headless", "--remote-debugging-pipe", f"--user-data-dir={profile}",
               "--disable-gpu", "--disable-dev-shm-usage", "--disable-background-networking",
               "--host-resolver-rules=MAP * ~NOTFOUND", *["--no-sandbox"] * (os.getuid() == 0)]
    # The browser takes its commands on descriptor 3, and replies on 4.
    with subprocess.Popen(["sh", "-c", 'exec "$@" 3<&0 4>&1 1>&2', "sh", BROWSER, *options],
                          stdin=subprocess.PIPE, stdout=subprocess.PIPE) as process:
        try:
            yield Page(process)
        finally:
            process.terminate()


@pytest.mark.skipif(not BROWSER and not os.environ.get("CI"), reason="there is no browser")
def test_the_pointer_reads_a_curve_and_plays_the_film(run, tmp_path):
    """Expected: the rows of statistics.csv. The curve is found by its colour in the picture."""
    assert BROWSER, "Install Chromium or Google Chrome."
    result = run({**SHEET, "Hydrogen/Boundary concentration": "left: 1; right: 0",
                  "Time/End time": 40, "Time/Step": 5, "Output/Flux boundaries": "right",
                  "Output/Fields": "true"})
    execute([sys.executable, ROOT / "scripts/plot", result.directory, "--frames", "3"], check=True)
    picture = imread(result.directory / "pictures/flux.png")[..., :3]
    height, width = picture.shape[:2]
    # The outflow is the left one of two charts.
    rows, columns = np.nonzero(np.abs(picture[:, :width // 2] - to_rgb("C0")).max(axis=2) < 0.05)
    times, outflows = result["time"][1:], -result["inflow_right"][1:]
    readings = ("[...document.querySelectorAll('.reading')]"
                ".filter(part => part.offsetWidth).map(part => part.innerText)")
    frames = "[...document.querySelectorAll('.film img')].map(image => image.offsetWidth > 0)"

    with browser(tmp_path / "profile") as page:
        page.show((result.directory / "report.html").read_text(encoding="utf-8"))
        for step in (0, 3, len(times) - 1):
            column = round(np.interp(times[step], times[[0, -1]], [columns.min(), columns.max()]))
            page.point_at("figure img", column / width, rows[columns == column].mean() / height)
            reading, = page.ask(readings)
            time, outflow = re.fullmatch(r"Time: (\S+) s\nOutflow: (\S+) wt .*", reading).groups()
            assert (float(time), float(outflow)) == approx((times[step], outflows[step]), rel=1e-5)
        page.point_at("h1")
        assert page.ask(readings) == []

        page.point_at(".film input", across=0.01, clicks=True)
        assert page.ask(frames) == [True, False, False]
        page.point_at(".film button", clicks=True)
        page.ask("new Promise(done => setInterval(() => part.innerText == 'Play' && done(), 50))")
        assert page.ask(frames) == [False, False, True]
