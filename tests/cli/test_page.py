"""The HTML map, in headless Chromium. Tiles come only from this file's own server."""
import functools
import http.server
import json
import re
import shutil
import struct
import subprocess
import threading
import zlib

import pytest
from conftest import as_wkt, wait_until
from pytest import approx

ROUTES = as_wkt([(10, y), (10.1, y)] for y in [50, 50.004, 50.008, 50.05, 50.054])
HOSTILE = '</script><img src=x onerror="window.hacked=1">'
browser = pytest.mark.browser


def png():
    def chunk(body):
        return struct.pack(">I", len(body) - 4) + body + struct.pack(">I", zlib.crc32(body))
    return b"\x89PNG\r\n\x1a\n" + b"".join(map(chunk, [
        b"IHDR" + struct.pack(">IIBBBBB", 1, 1, 8, 0, 0, 0, 0),
        b"IDAT" + zlib.compress(b"\0\xee"), b"IEND"]))


class TileHandler(http.server.SimpleHTTPRequestHandler):
    def do_GET(self):
        self.server.paths.append(self.path)
        if not self.path.startswith("/raster/"):
            return super().do_GET()
        self.send_response(200)
        self.end_headers()
        self.wfile.write(png())

    def end_headers(self):
        self.send_header("Access-Control-Allow-Origin", "*")
        super().end_headers()

    def log_message(self, *arguments):
        pass


@pytest.fixture
def server(tmp_path):
    handler = functools.partial(TileHandler, directory=tmp_path)
    with http.server.ThreadingHTTPServer(("127.0.0.1", 0), handler) as running:
        running.paths, running.url = [], f"http://127.0.0.1:{running.server_port}"
        threading.Thread(target=running.serve_forever, args=[0.01], daemon=True).start()
        yield running
        running.shutdown()


@pytest.fixture(scope="module")
def chromium():
    webdriver = pytest.importorskip("selenium.webdriver", reason="needs python3-selenium")
    if not shutil.which("chromedriver"):
        pytest.skip("needs chromium and chromium-driver")
    options = webdriver.ChromeOptions()
    for flag in ["--headless=new", "--no-sandbox", "--disable-gpu", "--disable-dev-shm-usage",
                 "--window-size=1000,700", "--no-proxy-server", "--disable-background-networking",
                 "--host-resolver-rules=MAP * ~NOTFOUND, EXCLUDE 127.0.0.1"]:
        options.add_argument(flag)
    options.set_capability("goog:loggingPrefs", {"browser": "ALL", "performance": "ALL"})
    service = webdriver.chrome.service.Service(shutil.which("chromedriver"))
    with webdriver.Chrome(service=service, options=options) as driver:
        yield driver


@pytest.fixture
def write(hausmeans, tmp_path):
    def write_page(curves, *options, tiles="none"):
        hausmeans.run("cluster", "--threads", 1, "--plot", tmp_path / "map.html", *options,
                      *(["--tiles", tiles] if tiles else []), stdin=curves)
        return tmp_path / "map.html"
    return write_page


class Page:
    def __init__(self, driver, path):
        self.driver, self.run = driver, driver.execute_script
        driver.get("about:blank")
        driver.get_log("browser"), driver.get_log("performance")
        driver.get(path.as_uri())

    def find(self, selector):
        return self.driver.find_element("css selector", selector)

    def errors(self):
        return [entry["message"] for entry in self.driver.get_log("browser")
                if "getImageData" not in entry["message"]]  # a hint about these tests' own calls

    def requests(self):
        events = (json.loads(entry["message"])["message"]
                  for entry in self.driver.get_log("performance"))
        urls = (event["params"]["request"]["url"] for event in events
                if event["method"] == "Network.requestWillBeSent")
        return [url for url in urls if not url.startswith("data:")]

    def pixel(self, x, y):
        return self.run("""const {map} = hausmeans;
            const box = map.getContainer().getBoundingClientRect();
            const at = map.latLngToContainerPoint([arguments[1], arguments[0]]);
            return [at.x + box.left, at.y + box.top];""", x, y)

    def has_ink(self, x, y):
        return self.run("""const canvas = document.querySelector(".leaflet-overlay-pane canvas");
            const box = canvas.getBoundingClientRect();
            return canvas.getContext("2d").getImageData(arguments[0] - box.left - 2,
                arguments[1] - box.top - 2, 5, 5).data.some(value => value > 0);""",
                        *self.pixel(x, y))

    def expect_ink(self, *places):
        wait_until(lambda: all(self.has_ink(x, y) == wanted for x, y, wanted in places))

    def tooltip_at(self, x, y):
        left, top = self.pixel(x, y)

        def shown():
            self.driver.execute_cdp_cmd("Input.dispatchMouseEvent",
                                        {"type": "mouseMoved", "x": left, "y": top})
            return self.run("return document.querySelector('.leaflet-tooltip')?.innerText")
        wait_until(shown)
        return shown()


def data_of(path):
    return json.loads(re.search(r'type="application/json">(.*?)</script>', path.read_text(),
                                re.DOTALL)[1])


@browser
def test_the_map_draws_on_tiles_and_answers_the_pointer(chromium, write, server):
    curves = ROUTES + "LINESTRING (10 50.03, 10.1 50.025)\n"
    page = Page(chromium, write(curves, "-k2", "--lonlat", "--trim", "17%",
                                tiles=server.url + "/raster/{z}/{x}/{y}.png#By us"))
    wait_until(lambda: page.run("return document.querySelector('.leaflet-tile-loaded')"))
    assert "By us" in page.find(".leaflet-control-attribution").text
    assert "no 2 straight routes" in page.find("#proof").text
    page.expect_ink((10.02, 50, True), (10.02, 50.054, True), (10.02, 50.029, True))
    assert page.tooltip_at(10.02, 50.008).startswith("2\ncluster 0\n44")

    page.find("input[name=outliers]").click()
    page.expect_ink((10.02, 50, True), (10.02, 50.029, False))
    page.find("#legend [data-cluster='1']").click()
    page.expect_ink((10.02, 50, False), (10.02, 50.054, True), (10.02, 50.052, True))
    page.find("input[name=centres]").click()
    page.expect_ink((10.02, 50.052, False))
    page.find("#legend [data-cluster='1']").click()
    page.expect_ink((10.02, 50, True))
    assert page.errors() == [] and all(path.startswith("/raster/") for path in server.paths)


@browser
def test_with_no_tiles_there_is_no_request_and_ids_stay_text(chromium, write):
    path = write(json.dumps({"type": "Feature", "properties": {"id": HOSTILE}, "geometry": {
        "type": "LineString", "coordinates": [[10, 50], [10.1, 50]]}}), "-k1")
    page = Page(chromium, path)
    assert page.tooltip_at(10.02, 50).startswith(HOSTILE)
    assert page.find("#legend button .id").get_attribute("textContent") == HOSTILE
    assert page.run("return [document.images.length, window.hacked]") == [0, None]
    assert page.errors() == [] and page.requests() == [path.as_uri()]


@browser
@pytest.mark.skipif(not shutil.which("ogr2ogr"), reason="needs ogr2ogr, from gdal-bin")
def test_vector_tiles_put_water_where_it_is(chromium, write, server, tmp_path):
    (tmp_path / "water.csv").write_text(
        'class,WKT\nlake,"POLYGON ((10.05 49.9, 10.2 49.9, 10.2 50.2, 10.05 50.2, 10.05 49.9))"\n')
    subprocess.run(["ogr2ogr", "-f", "MVT", "-a_srs", "EPSG:4326", "-dsco", "COMPRESS=NO", "-dsco",
                    "MINZOOM=7", "-dsco", "MAXZOOM=7", "tiles", "water.csv"],
                   check=True, cwd=tmp_path)
    (tmp_path / "index").write_text(json.dumps(
        {"tiles": [server.url + "/tiles/{z}/{x}/{y}.pbf"], "maxzoom": 7, "vector_layers": []}))
    page = Page(chromium, write(ROUTES, "-k2", "--lonlat", tiles=server.url + "/index"))

    def is_blue(x):
        return page.run("""const [x, y] = arguments;
            for (const tile of document.querySelectorAll(".leaflet-tile-loaded")) {
                const box = tile.getBoundingClientRect(), scale = tile.width / box.width;
                const [r, g, b, a] = tile.getContext("2d").getImageData(
                    (x - box.left) * scale, (y - box.top) * scale, 1, 1).data;
                if (a) return b > r + 10;
            }""", *page.pixel(x, 50.03))
    wait_until(lambda: [is_blue(10.047), is_blue(10.053)] == [False, True])
    assert page.errors() == []


@browser
def test_the_map_works_when_its_tiles_do_not_come(chromium, write, server):
    page = Page(chromium, write(ROUTES, "-k2", "--lonlat", tiles=server.url + "/missing"))
    wait_until(page.find("#offline").is_displayed)
    page.expect_ink((10.02, 50, True))
    assert "50°N" in page.find(".leaflet-grid-pane").get_attribute("textContent")


@browser
def test_the_antimeridian_a_pole_and_a_plane_draw_properly(chromium, write):
    page = Page(chromium, write("LINESTRING (179 0, -179 0)\n", "-k1", "--lonlat"))
    meridian = page.run("return hausmeans.map.getCenter().lng")
    assert abs(meridian) == approx(180, abs=0.01) and page.run("return hausmeans.map.getZoom()") > 6
    page.expect_ink((meridian - 0.5, 0, True), (meridian + 0.5, 0, True))

    page = Page(chromium, write("LINESTRING (0 80, 180 80)\n", "-k1", "--lonlat"))
    page.expect_ink((0, 90, True), (180, 85, True), (90, 85, False))
    assert page.errors() == []

    page = Page(chromium, write("LINESTRING (5000000 0, 5000900 300)\n", "-k1"))
    ticks = page.run("return [...document.querySelectorAll('.tick.top')].map(tick => "
                     "[Number(tick.textContent), tick.getBoundingClientRect().left])")
    start = page.run("return hausmeans.data.tracks[0].points[0]")
    assert dict(ticks)[5000000] == approx(page.pixel(start["lng"], start["lat"])[0], abs=1)
    assert page.errors() == []


@browser
def test_strokes_in_one_area_open_side_by_side(chromium, write):
    corners = [(0, 0), (9, 0), (9, 9), (0, 9)] * 2
    page = Page(chromium, write(as_wkt(corners[i:i + 3] for i in range(4)), "-k4", "--planar"))
    assert page.find("#multiples").is_displayed()
    assert page.run("""return [...document.querySelectorAll("#multiples canvas")].map(canvas =>
        canvas.getContext("2d").getImageData(0, 0, 400, 400).data.some(Boolean))""") == [True] * 4
    page.find("#multiples button:nth-child(2)").click()
    assert not page.find("#multiples").is_displayed()
    assert page.find("[aria-pressed=true]").get_attribute("data-cluster") == "1"

    page = Page(chromium, write(ROUTES, "-k4", "--planar"))
    assert not page.find("#multiples").is_displayed()
    page.find("input[name=multiples]").click()
    assert page.find("#multiples").is_displayed() and page.errors() == []


@browser
def test_a_dashboard_reloads_and_keeps_what_was_chosen(chromium, write):
    page = Page(chromium, write(ROUTES, "-k2", "--lonlat", "--every", "1s"))
    page.find("#legend [data-cluster='1']").click()
    page.run("hausmeans.map.setView([50.05, 10.02], 13, {animate: false})")
    write(ROUTES * 2, "-k2", "--lonlat", "--every", "1s")
    wait_until(lambda: page.run("return window.hausmeans && document.title.includes('10 curves')"))
    assert page.find("[aria-pressed=true]").get_attribute("data-cluster") == "1"
    assert page.run("return hausmeans.map.getZoom()") == 13
    assert "Open tracks" in page.find("#feed").text and page.errors() == []


@browser
def test_a_dashboard_shows_that_its_window_has_emptied(hausmeans, chromium, start, tmp_path):
    path = tmp_path / "map.html"
    run = start(hausmeans.path, "cluster", "-k2", "--lonlat", "--every", "100ms", "--window",
                "200ms", "--plot", path, "--tiles", "none",
                stdin=subprocess.PIPE, stdout=subprocess.DEVNULL)
    run.stdin.write(ROUTES.encode())
    run.stdin.flush()
    wait_until(lambda: path.exists() and data_of(path)["clusters"] == [])
    run.communicate()
    page = Page(chromium, path)
    assert page.find("h1").text.startswith("0 routes") and page.errors() == []


@browser
def test_the_svg_fills_the_window_and_long_ids_stay_inside(hausmeans, chromium, tmp_path):
    names = ["W" * 60, "船" * 40, "0" * 40, "a-long-name-with-its-number-at-the-end-17"]
    hausmeans.run("cluster", "-k4", "--planar", "--plot", tmp_path / "plot.svg", stdin="".join(
        ["id,x1,y1,x2,y2\n"] + [f"{name},0,{i},9,{i}\n" for i, name in enumerate(names)]))
    window, width, rightmost = Page(chromium, tmp_path / "plot.svg").run("""
        const right = element => element.getBoundingClientRect().right;
        return [innerWidth, right(document.documentElement),
                Math.max(...[...document.querySelectorAll("text")].map(right))];""")
    assert width == approx(window, abs=20) and rightmost < width


@pytest.mark.parametrize("system, place, degrees", [
    (32616, (446097.65, 4636565.41), (-87.649627, 41.879176)),
    (7856, (334900, 6252300), (151.215296, -33.856699)),
    (3857, (1113194.91, 6446275.84), (10, 50))])
def test_a_known_planar_system_is_placed_on_the_map(write, system, place, degrees):
    data = data_of(write(as_wkt([[place, place]]), "-k1", "--crs", f"EPSG:{system}"))
    assert data["view"] == "map"
    start = data["tracks"][0]["path"][:2]
    assert [value * data["step"] for value in start] == approx(degrees, abs=2e-6)


def test_the_page_is_small_however_much_there_is_to_draw(hausmeans, write):
    curves = hausmeans.run("generate", "-n", 3000, "--vertices", 120, "--noise", 5).stdout
    path = write(curves, "-k2", "-l1", "--no-certify", "--time-limit", 0.05, tiles=None)
    assert path.stat().st_size < 2_500_000 and len(data_of(path)["tracks"]) > 2000
    assert "Copyright (c) 2010-2011, CloudMade" in path.read_text()


@pytest.mark.parametrize("options, words", [
    ("--plot a.svg --tiles none", "--tiles is for a map"),
    ("--plot a.html --tiles osm", 'is "osm", expected none'),
    ("--plot a.html --tiles http://127.0.0.1/{z}/{x}/{y}?{key}", "expected none, a URL")])
def test_bad_tiles_are_refused_before_the_work(hausmeans, tmp_path, options, words):
    assert words in hausmeans.error("cluster", "missing", *options.split(), status=2, cwd=tmp_path)
