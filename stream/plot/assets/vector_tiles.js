"use strict";
/* A quiet base map from Mapbox Vector Tiles 2.1 in the OpenMapTiles schema, drawn on canvases. */

/* Calls visit(number, value) with each integer or run of bytes in a protobuf message. */
function readFields(bytes, visit) {
    const cursor = {bytes, at: 0};
    while (cursor.at < bytes.length) {
        const key = readVarint(cursor), wireType = key & 7;
        if (wireType === 0) {
            visit(key >> 3, readVarint(cursor));
            continue;
        }
        const size = wireType === 2 ? readVarint(cursor) : wireType === 1 ? 8 : 4;
        visit(key >> 3, bytes.subarray(cursor.at, cursor.at + size));
        cursor.at += size;
    }
}

function readVarint(cursor) {
    let value = 0;
    for (let scale = 1; ; scale *= 128) {
        const byte = cursor.bytes[cursor.at++];
        value += (byte & 127) * scale;
        if (!(byte & 128)) return value;
    }
}

function readPacked(bytes) {
    const cursor = {bytes, at: 0}, values = [];
    while (cursor.at < bytes.length) values.push(readVarint(cursor));
    return values;
}

const unzigzag = value => (value >>> 1) ^ -(value & 1);
const UTF8 = new TextDecoder();

/* Only strings and integers are of use here. */
function readValue(bytes) {
    let result = null;
    readFields(bytes, (field, value) => {
        if (field === 1) result = UTF8.decode(value);
        else if (field >= 4) result = field === 6 ? unzigzag(value) : value;
    });
    return result;
}

/* The parts of a feature, each as x, y, x, y, ... in fractions of the tile. */
function readGeometry(commands, extent) {
    const MOVE_TO = 1, CLOSE_PATH = 7, parts = [];
    for (let at = 0, x = 0, y = 0; at < commands.length;) {
        const command = commands[at] & 7, count = commands[at++] >> 3;
        for (let i = 0; i < count && command !== CLOSE_PATH && at < commands.length; i++) {
            x += unzigzag(commands[at++]);
            y += unzigzag(commands[at++]);
            if (command === MOVE_TO) parts.push([]);
            parts[parts.length - 1].push(x / extent, y / extent);
        }
    }
    return parts;
}

function readLayer(bytes) {
    const layer = {name: "", extent: 4096, features: [], keys: [], values: []};
    readFields(bytes, (field, value) => {
        if (field === 1) layer.name = UTF8.decode(value);
        else if (field === 2) layer.features.push(value);
        else if (field === 3) layer.keys.push(UTF8.decode(value));
        else if (field === 4) layer.values.push(value);
        else if (field === 5) layer.extent = value;
    });
    return layer;
}

function readFeatures(layer) {
    const values = layer.values.map(readValue);
    return layer.features.map(bytes => {
        const feature = {tags: Object.create(null), parts: []};
        readFields(bytes, (field, value) => {
            if (field === 4) feature.parts = readGeometry(readPacked(value), layer.extent);
            const pairs = field === 2 ? readPacked(value) : [];
            for (let i = 0; i < pairs.length; i += 2)
                feature.tags[layer.keys[pairs[i]]] = values[pairs[i + 1]];
        });
        return feature;
    });
}

const LAND = "#f6f6f3", WATER = "#d9e4ec";
const ROAD_WIDTHS = {motorway: 2.2, trunk: 2, primary: 1.7, secondary: 1.3, tertiary: 1.1,
                     minor: 0.8, service: 0.4, rail: 0.5};
const PLACE_ZOOMS = {country: [2, 6], city: [5, 14], town: [9, 15], village: [12, 16],
                     suburb: [12, 16]};

/* In drawing order: how to paint a feature at a zoom, or nothing. */
const BASE_STYLE = {
    landcover: tags => ["wood", "grass"].includes(tags.class) && {fill: "#ebf0e7"},
    water: () => ({fill: WATER}),
    waterway: () => ({stroke: WATER, width: 1}),
    building: (tags, zoom) => zoom >= 15 && {fill: "#ebeae6"},
    transportation: (tags, zoom) => ROAD_WIDTHS[tags.class] && {
        stroke: "#d5d5d1", width: ROAD_WIDTHS[tags.class] * Math.max(0.5, 1.45 ** (zoom - 13))},
    boundary: tags => tags.admin_level <= 4 && !tags.maritime && {
        stroke: tags.admin_level <= 2 ? "#bfc3c9" : "#e0e1e3", width: 0.8},
    place: (tags, zoom) => PLACE_ZOOMS[tags.class] && zoom >= PLACE_ZOOMS[tags.class][0] &&
        zoom <= PLACE_ZOOMS[tags.class][1] && {label: tags["name:latin"] || tags.name},
};

function readTile(bytes) {
    const layers = {};
    readFields(bytes, (field, value) => {
        const layer = field === 3 && readLayer(value);
        if (layer && Object.keys(BASE_STYLE).includes(layer.name))
            layers[layer.name] = readFeatures(layer);
    });
    return layers;
}

/* A name is left out if it would be cut by the tile's edge or cover another. */
function paintLabel(pen, label, x, y, size, taken) {
    const half = pen.measureText(label).width / 2 + 4;
    if (x < half || x > size - half || y < 8 || y > size - 8 ||
        taken.some(one => Math.abs(one.x - x) < one.half + half && Math.abs(one.y - y) < 28))
        return;
    taken.push({x, y, half});
    Object.assign(pen, {strokeStyle: LAND, lineWidth: 3, fillStyle: "#7b858f"});
    pen.strokeText(label, x, y);
    pen.fillText(label, x, y);
}

/* `view` maps a fraction f of the source tile to the pixel f * scale - offset. */
function paintTile(pen, layers, zoom, size, view) {
    Object.assign(pen, {fillStyle: LAND, lineJoin: "round", lineCap: "round", textAlign: "center",
                        textBaseline: "middle", font: "11px system-ui, sans-serif"});
    pen.fillRect(0, 0, size, size);
    const taken = [];
    for (const [name, style] of Object.entries(BASE_STYLE)) {
        for (const {tags, parts} of layers[name] || []) {
            const paint = style(tags, zoom);
            if (!paint || !parts.length) continue;
            if (paint.label)
                paintLabel(pen, paint.label, parts[0][0] * view.scale - view.x,
                           parts[0][1] * view.scale - view.y, size, taken);
            pen.beginPath();
            for (const part of parts)
                for (let i = 0; i < part.length; i += 2)
                    pen[i ? "lineTo" : "moveTo"](part[i] * view.scale - view.x,
                                                 part[i + 1] * view.scale - view.y);
            if (paint.fill) Object.assign(pen, {fillStyle: paint.fill}).fill();
            if (paint.stroke)
                Object.assign(pen, {strokeStyle: paint.stroke, lineWidth: paint.width}).stroke();
        }
    }
}

function fetchBody(url) {
    return fetch(url).then(reply => reply.ok ? reply : Promise.reject(new Error(reply.statusText)));
}

/* A vector tile is made for 512 pixels: it serves four of Leaflet's, and more past `deepest`. */
function vectorLayer(template, deepest, options) {
    const MOST_CACHED = 48, cache = new Map(), layer = L.gridLayer(options);
    const source = (z, x, y) => {
        const url = L.Util.template(template, {z, x, y, "-y": 2 ** z - 1 - y, s: "a", r: ""});
        if (!cache.has(url))
            cache.set(url, fetchBody(url).then(reply => reply.arrayBuffer())
                .then(buffer => readTile(new Uint8Array(buffer))));
        if (cache.size > MOST_CACHED) cache.delete(cache.keys().next().value);
        return cache.get(url);
    };
    layer.createTile = ({x, y, z}, done) => {
        const size = layer.getTileSize().x, density = Math.max(2, window.devicePixelRatio);
        const canvas = Object.assign(document.createElement("canvas"),
                                     {width: size * density, height: size * density});
        const level = Math.max(0, Math.min(z - 1, deepest)), parts = 2 ** (z - level);
        source(level, Math.floor(x / parts), Math.floor(y / parts)).then(layers => {
            const pen = canvas.getContext("2d");
            pen.scale(density, density);
            paintTile(pen, layers, z, size,
                      {scale: size * parts, x: x % parts * size, y: y % parts * size});
        }).then(() => done(null, canvas), failure => done(failure, canvas));
        return canvas;
    };
    return layer;
}
