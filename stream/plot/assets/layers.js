/* The tracks, outliers, centres and typical tracks on the map. */

const OUTLIER = -1, OUTLIER_COLOUR = "#8a929b", MOST_BADGES = 60;

/* A path is x, y and then steps, in whole multiples of `step`. A point is doubled. */
function decodePath(path, step) {
    const points = [];
    for (let i = 0, x = 0, y = 0; i < path.length; i += 2)
        points.push(L.latLng((y += path[i + 1]) * step, (x += path[i]) * step));
    return points.length > 1 ? points : [points[0], points[0]];
}

function darker(colour) {
    const channels = [1, 3, 5].map(at => Math.round(parseInt(colour.substr(at, 2), 16) * 0.55));
    return `rgb(${channels.join(",")})`;
}

function badge(cluster) {
    const disc = element("span", {className: "badge"}, cluster.number);
    disc.style.background = cluster.colour;
    disc.style.color = cluster.light ? "#1f2933" : "#fff";
    return disc;
}

function tip(heading, ...lines) {
    return element("div", {}, element("b", {}, heading),
                   ...lines.map(line => element("div", {}, line)));
}

/* A curve too small to see in the first view gets a dot as well. */
function drawCurve(map, points, style) {
    const pixel = point => map.project(point), start = pixel(points[0]);
    const line = L.polyline(points, {smoothFactor: 0.5, ...style});
    if (points.some(point => pixel(point).distanceTo(start) > 1)) return [line];
    return [line, L.circleMarker(points[0], {...style, radius: Math.max(2.5, style.weight),
                                             stroke: false, fillOpacity: style.opacity})];
}

/* The point at a share of a line's length, in pixels at the present zoom. */
function pixelAlong(pixels, share) {
    const lengths = pixels.slice(1).map((pixel, i) => pixel.distanceTo(pixels[i]));
    let left = share * lengths.reduce((sum, length) => sum + length, 0);
    for (const [i, length] of lengths.entries()) {
        if (left < length)
            return pixels[i].add(pixels[i + 1].subtract(pixels[i]).multiplyBy(left / length));
        left -= length;
    }
    return pixels[pixels.length - 1];
}

/* Each centre's number, as far from the earlier ones as it can be, and an arrow at its end. */
function centreMarkers(map, clusters, isolate) {
    const taken = [], markers = [];
    for (const cluster of clusters) {
        const pixels = cluster.points.map(point => map.project(point));
        const room = at => Math.min(45, ...taken.map(other => other.distanceTo(at)));
        const size = L.bounds(pixels).getSize(), isShort = size.x + size.y < 40;
        const places = [0.5, 0.6, 0.4, 0.7, 0.3, 0.8, 0.2].map((share, i) => isShort
            ? pixelAlong(pixels, 0.5).add([20 * Math.cos(i + 4), 20 * Math.sin(i + 4)])
            : pixelAlong(pixels, share));
        taken.push(places.reduce((best, at) => room(at) > room(best) ? at : best));
        const icon = L.divIcon({className: "", iconSize: [20, 20], html: badge(cluster)});
        markers.push(L.marker(map.unproject(taken[taken.length - 1]), {icon, keyboard: false})
            .on("click", () => isolate(cluster.number)));
        if (isShort) continue;
        const end = pixels[pixels.length - 1], step = end.subtract(pixelAlong(pixels, 0.97));
        const arrow = element("span", {className: "arrow"});
        Object.assign(arrow.style, {background: cluster.colour,
                                    transform: `rotate(${Math.atan2(step.y, step.x)}rad)`});
        markers.push(L.marker(map.unproject(end), {
            icon: L.divIcon({className: "", iconSize: [16, 16], html: arrow}),
            interactive: false, keyboard: false, zIndexOffset: -1000}));
    }
    return markers;
}

/* Everything that can be drawn, lowest first, as its kind, cluster, Leaflet layer and tooltip. */
function createShapes(map, data, renderer) {
    const shapes = [], heaviest = Math.max(...data.clusters.map(cluster => cluster.share));
    const add = (kind, cluster, points, style, describe) =>
        drawCurve(map, points, {renderer, opacity: 1, interactive: !!describe, ...style})
            .forEach(layer => shapes.push({kind, cluster, describe, layer}));
    for (const track of [...data.tracks].sort((a, b) => (b.outlier || 0) - (a.outlier || 0))) {
        const {number, colour} = data.clusters[track.cluster];
        if (track.outlier)
            add("outliers", OUTLIER, track.points, {color: OUTLIER_COLOUR, weight: 1, opacity: 0.6},
                () => tip(track.id, "outlier", `${track.distance} from centre ${number}`));
        else
            add("tracks", number, track.points, {color: colour, weight: 1, opacity: data.opacity},
                () => tip(track.id, `cluster ${number}`, `${track.distance} from its centre`));
    }
    const widest = data.clusters.length > MOST_BADGES ? 2.5 : map.getSize().x < 600 ? 3.5 : 5;
    for (const {number, colour, points, share, percent, rms} of data.clusters) {
        const weight = widest * (0.6 + 0.4 * Math.sqrt(share / heaviest));
        add("centres", number, points, {color: "#fff", weight: weight + 3});
        add("centres", number, points, {color: colour, weight},
            () => tip(`Centre of cluster ${number}`, `${percent} of all, RMS distance ${rms}`));
    }
    for (const {number, colour, id, typicalPoints} of data.clusters.filter(c => c.typicalPoints))
        add("typical", number, typicalPoints, {color: darker(colour), weight: 1.8},
            () => tip(id, `typical track of cluster ${number}`));
    return shapes;
}

/* Pointing at a shape lifts it out of the crowd and names it. */
function addPointing(map, shapes) {
    const tooltip = L.tooltip({direction: "top", offset: [0, -8], opacity: 1});
    const outline = L.polyline([], {renderer: L.svg({pane: "shadowPane"}), color: "#1f2933",
                                    weight: 2.5, interactive: false}).addTo(map);
    const hide = () => {
        map.closeTooltip(tooltip);
        outline.setLatLngs([]);
    };
    for (const {layer, describe} of shapes.filter(one => one.describe)) {
        layer.on("mouseover click", event => {
            L.DomEvent.stopPropagation(event);
            outline.setLatLngs(layer.getLatLngs ? layer.getLatLngs() : []);
            map.openTooltip(tooltip.setLatLng(event.latlng).setContent(describe()));
        }).on("mouseout", hide);
    }
    map.on("click", hide);
}

/* Returns a function that shows what `state` asks for. */
function addLayers(map, data, state, isolate) {
    const shapes = createShapes(map, data, L.canvas({tolerance: 3, padding: 0.3}));
    const drawn = L.layerGroup().addTo(map), markers = L.layerGroup().addTo(map);
    const isShown = (kind, cluster) => state.isolated === OUTLIER && kind === "outliers" ||
        !state.hidden.includes(kind) && (state.isolated === null || state.isolated === cluster);
    const placeMarkers = () => {
        markers.clearLayers();
        const clusters = data.clusters.filter(cluster => isShown("centres", cluster.number));
        if (clusters.length <= MOST_BADGES)
            centreMarkers(map, clusters, isolate).forEach(marker => markers.addLayer(marker));
    };
    addPointing(map, shapes);
    map.on("zoomend", placeMarkers);
    return () => {
        drawn.clearLayers();
        const opacity = state.isolated === null ? data.opacity
            : Math.min(0.7, 0.1 + 1.4 * data.opacity);
        for (const {kind, layer} of shapes.filter(one => isShown(one.kind, one.cluster))) {
            if (kind === "tracks") layer.setStyle({opacity});
            drawn.addLayer(layer);
        }
        placeMarkers();
    };
}
