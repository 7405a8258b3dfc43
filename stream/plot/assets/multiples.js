/* Small multiples: each cluster on a canvas of its own, in place of the map. */

const MOST_MULTIPLES = 60, MULTIPLE_TRACKS = 40;

const pixelsOf = (map, points) => points.map(point => map.project(point, 0));

/* Whether the centres all fill one area, as pen strokes do, so that together they are a tangle. */
function centresShareOneArea(map, clusters) {
    const area = points => {
        const size = L.bounds(pixelsOf(map, points)).getSize();
        return size.x * size.y;
    };
    if (clusters.length < 4) return false;
    const own = clusters.reduce((sum, cluster) => sum + area(cluster.points), 0) / clusters.length;
    return own > 0.4 * area(clusters.flatMap(cluster => cluster.points));
}

/* Draws lines, each as its pixels and its pen's settings, so that they fill a square canvas. */
function drawLines(side, inset, lines) {
    const box = L.bounds(lines.flatMap(([pixels]) => pixels)), density = 2;
    const canvas = element("canvas", {width: side * density, height: side * density});
    if (!box.isValid()) return canvas;
    const pen = canvas.getContext("2d"), middle = box.getCenter(), size = box.getSize();
    const scale = (side - 2 * inset) / (Math.max(size.x, size.y) || 1);
    pen.setTransform(density, 0, 0, density, side * density / 2, side * density / 2);
    for (const [pixels, settings] of lines) {
        Object.assign(pen, {lineJoin: "round", lineCap: "round", globalAlpha: 1, ...settings});
        pen.beginPath();
        for (const pixel of pixels) {
            const at = pixel.subtract(middle).multiplyBy(scale);
            pen.lineTo(at.x, at.y);
            pen.lineTo(at.x + 0.01, at.y); /* so that a point shows */
        }
        pen.stroke();
    }
    return canvas;
}

function clusterLines(map, data, index, hidden) {
    const {colour, points, typicalPoints} = data.clusters[index];
    const members = data.tracks.filter(track => track.cluster === index && !track.outlier);
    const stride = Math.ceil(members.length / MULTIPLE_TRACKS);
    return [...members.filter((_, i) => i % stride === 0).map(track =>
                ["tracks", track.points, {strokeStyle: colour, lineWidth: 1, globalAlpha: 0.2}]),
            ["centres", points, {strokeStyle: "#fff", lineWidth: 7}],
            ["centres", points, {strokeStyle: colour, lineWidth: 4}],
            ["typical", typicalPoints, {strokeStyle: darker(colour), lineWidth: 1.8}]]
        .filter(([kind, line]) => line && !hidden.includes(kind))
        .map(([, line, settings]) => [pixelsOf(map, line), settings]);
}

/* Returns a function that shows them if `state` asks for it. A cluster alone is seen on the map. */
function addMultiples(map, data, state, isolate) {
    const sheet = element("div", {id: "multiples"});
    document.querySelector("main").append(sheet);
    return () => {
        sheet.hidden = state.hidden.includes("multiples") || state.isolated !== null;
        if (sheet.hidden) return;
        sheet.replaceChildren(...data.clusters.slice(0, MOST_MULTIPLES).map((cluster, index) =>
            element("button", {onclick: () => isolate(cluster.number)},
                    element("span", {}, badge(cluster), cluster.percent),
                    drawLines(200, 8, clusterLines(map, data, index, state.hidden)))));
    };
}
