/* The map's projection, and the tiles under it. */

const DEGREE = Math.PI / 180;

/* Azimuthal equidistant about a pole (1 north, -1 south), with `meridian` upright. */
function polarSystem(pole, meridian) {
    const projection = {
        project: ({lat, lng}) => {
            const radius = 90 - pole * lat, angle = (lng - meridian) * DEGREE;
            return L.point(radius * Math.sin(angle), -pole * radius * Math.cos(angle));
        },
        unproject: ({x, y}) => L.latLng(pole * (90 - Math.hypot(x, y)),
                                        meridian + Math.atan2(x, -pole * y) / DEGREE),
    };
    const transformation = new L.Transformation(1 / 360, 0, -1 / 360, 0);
    return L.extend({}, L.CRS.Earth, {projection, transformation, wrapLng: null, infinite: true});
}

function createMap(data) {
    const crs = data.view === "plane" ? L.CRS.Simple
        : data.view === "polar" ? polarSystem(data.pole, data.meridian) : L.CRS.EPSG3857;
    const map = L.map("map", {crs, zoomSnap: 0.25, minZoom: data.view === "plane" ? -8 : 0,
                              maxZoom: data.view === "plane" ? 16 : 22, attributionControl: false});
    if (data.view !== "plane") L.control.scale({imperial: false}).addTo(map);
    return map;
}

function link(address, words) {
    return element("a", {href: address, target: "_blank", rel: "noopener"}, words).outerHTML;
}

/* As HTML: the words after the address's #, or what the provider asks for, or its name. */
function tileCredit(address, words) {
    const openStreetMap = `© ${link("https://www.openstreetmap.org/copyright", "OpenStreetMap")}`;
    const host = (address.match(/^https?:\/\/(?:{s}\.)?([^/?]+)/) || [])[1] || "local files";
    if (words) return element("span", {}, words).outerHTML;
    if (/(^|\.)openfreemap\.org$/.test(host))
        return `${link("https://openfreemap.org", "OpenFreeMap")} ` +
            `© ${link("https://www.openmaptiles.org/", "OpenMapTiles")} Data ${openStreetMap}`;
    return /(^|\.)openstreetmap\.\w+$/.test(host) ? `${openStreetMap} contributors`
        : element("span", {}, `Tiles: ${host}`).outerHTML;
}

/* An address with no {z} is that of a TileJSON file, which names the tiles. */
async function tileLayer(address, options) {
    const described = address.includes("{z}") ? {tiles: [address]}
        : await fetchBody(address).then(reply => reply.json());
    const template = described.tiles[0];
    if (described.vector_layers || /\.(pbf|mvt)(\?|$)/.test(template))
        return vectorLayer(template, described.maxzoom || 14, options);
    return L.tileLayer(template, {...options, maxNativeZoom: described.maxzoom || 19,
                                  className: "raster"});
}

/* Calls `tell` with whether tiles have come. */
function addBaseMap(map, tiles, tell) {
    const [address, ...words] = tiles.split("#");
    L.control.attribution({prefix: link("https://leafletjs.com", "Leaflet")})
        .addAttribution(tileCredit(address, words.join("#"))).addTo(map);
    tileLayer(address, {maxZoom: map.getMaxZoom()}).then(layer => {
        let hasTiles = false;
        layer.on("tileload", () => tell(hasTiles = true)).on("tileerror", () => tell(hasTiles));
        layer.addTo(map);
    }).catch(() => tell(false));
}
