/* Lines of equal x and y, or of longitude and latitude, for a map with no tiles. */

const GRID_SPACING = 170; /* pixels, at most */

/* The largest of 1, 2 or 5 times a power of ten that is at most `limit`. */
function roundStep(limit) {
    const power = 10 ** Math.floor(Math.log10(limit));
    return power * (limit >= 5 * power ? 5 : limit >= 2 * power ? 2 : 1);
}

const degreeStep = limit => limit < 30 ? Math.min(roundStep(limit), 10) : 30;

function multiples(low, high, step) {
    const first = Math.ceil(low / step);
    return Array.from({length: Math.max(0, Math.min(60, Math.floor(high / step) - first + 1))},
                      (_, i) => (first + i) * step);
}

const plainNumber = value => String(Number(value.toPrecision(13)));

function degreeLabel(value, sides) {
    const angle = Number((value - 360 * Math.round(value / 360)).toFixed(9));
    return `${Math.abs(angle)}°${angle % 180 === 0 ? "" : sides[angle < 0 ? 0 : 1]}`;
}

/* Each line is its points, where its label stands, the label, and the label's class. */
function straightLines(map, data) {
    const seen = map.getBounds(), size = map.getSize(), isPlane = data.view === "plane";
    const [west, south, east, north] = [seen.getWest(), seen.getSouth(), seen.getEast(),
                                        seen.getNorth()];
    const lines = [], unit = isPlane ? data.unit : 1, origin = isPlane ? data.origin : [0, 0];
    const values = (axis, low, high, pixels) => multiples(
        origin[axis] + low * unit, origin[axis] + high * unit,
        (isPlane ? roundStep : degreeStep)((high - low) * unit * GRID_SPACING / pixels));
    for (const x of values(0, west, east, size.x)) {
        const at = (x - origin[0]) / unit;
        lines.push([[[south, at], [north, at]], [north, at],
                    isPlane ? plainNumber(x) : degreeLabel(x, "WE"), "top"]);
    }
    for (const y of values(1, south, north, size.y)) {
        const at = (y - origin[1]) / unit;
        if (isPlane || Math.abs(y) < 85)
            lines.push([[[at, west], [at, east]], [at, east],
                        isPlane ? plainNumber(y) : degreeLabel(y, "SN"), "right"]);
    }
    return lines;
}

function polarLines(map, {pole}) {
    const size = map.getSize(), middle = map.getCenter(), lines = [];
    const degreesPerPixel = 360 / map.options.crs.scale(map.getZoom());
    const reach = Math.hypot(size.x, size.y) / 2 * degreesPerPixel, away = 90 - pole * middle.lat;
    const near = Math.max(0, away - reach), far = Math.min(180, away + reach);
    const half = reach >= away ? 180 : Math.asin(reach / away) / DEGREE;
    const latitude = distance => pole * (90 - distance);
    for (const distance of multiples(near, far, degreeStep(GRID_SPACING * degreesPerPixel))) {
        const arc = Array.from({length: 181},
                               (_, i) => [latitude(distance), middle.lng + half * (i / 90 - 1)]);
        lines.push([arc, arc[90], degreeLabel(latitude(distance), "SN"), "inside"]);
    }
    const labelled = half < 180 ? away + reach / 4
        : Math.min(size.x, size.y) * 0.4 * degreesPerPixel;
    for (const lng of multiples(middle.lng - half, middle.lng + half - 1e-9, degreeStep(half / 4)))
        lines.push([[[latitude(near), lng], [latitude(far), lng]], [latitude(labelled), lng],
                    degreeLabel(lng, "WE"), "inside"]);
    return lines;
}

/* Returns the pane, which lies under the tracks. */
function addGrid(map, data) {
    const pane = map.createPane("grid"), group = L.layerGroup().addTo(map);
    const renderer = L.svg({pane: "grid"});
    const redraw = () => {
        group.clearLayers();
        for (const [points, at, words, side] of
            (data.view === "polar" ? polarLines : straightLines)(map, data)) {
            group.addLayer(L.polyline(points, {renderer, color: "#e3e8ed", weight: 1,
                                               interactive: false}));
            const icon = L.divIcon({className: `tick ${side}`, iconSize: [0, 0],
                                    html: element("span", {}, words)});
            group.addLayer(L.marker(at, {icon, pane: "grid", interactive: false, keyboard: false}));
        }
    };
    map.on("moveend", redraw);
    redraw();
    return pane;
}
