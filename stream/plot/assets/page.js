/* Puts the page together from the data that the library wrote into it. */

function readData() {
    const data = JSON.parse(document.getElementById("data").textContent);
    for (const curve of [...data.tracks, ...data.clusters])
        curve.points = decodePath(curve.path, data.step);
    for (const cluster of data.clusters.filter(one => one.typical))
        cluster.typicalPoints = decodePath(cluster.typical, data.step);
    return data;
}

/* Holds the centres and all but the farthest tracks. In pixels, which also suit a pole. */
function fitView(map, data) {
    const MARGIN = 28, curves = [...data.clusters, ...data.tracks.filter(track => !track.far)];
    if (!curves.length) return map.setView([0, 0], 1);
    const box = L.bounds(curves.flatMap(curve => pixelsOf(map, curve.points)));
    const room = map.getSize().subtract([2 * MARGIN, 2 * MARGIN]), size = box.getSize();
    const scale = Math.min(Math.max(room.x, 1) / size.x, Math.max(room.y, 1) / size.y);
    const zoom = Math.min(Math.floor(4 * Math.log2(scale)) / 4, map.getMaxZoom() - 4);
    return map.setView(map.unproject(box.getCenter(), 0), zoom, {animate: false});
}

/* What the reader has chosen lasts through a reload, in the history's state. */
function reloadLater(map, data, state) {
    let isBusy = false, hasMoved = Boolean(state.view);
    map.on("movestart", () => isBusy = hasMoved = true).on("moveend", () => isBusy = false);
    map.on("resize", () => hasMoved = Boolean(state.view));
    setInterval(() => {
        if (isBusy) return;
        const {lat, lng} = map.getCenter(), frame = [data.view, data.origin, data.unit].join();
        const view = hasMoved ? {centre: [lat, lng], zoom: map.getZoom(), frame} : null;
        history.replaceState({...state, view}, "");
        location.reload();
    }, 1000 * data.reload);
}

function start() {
    const data = readData(), map = createMap(data);
    const isTangle = data.view === "plane" && centresShareOneArea(map, data.clusters);
    const hidden = isTangle ? [] : ["multiples"];
    const state = {isolated: null, hidden, view: null, ...(data.reload && history.state)};
    if (state.isolated !== OUTLIER && !data.clusters.some(one => one.number === state.isolated))
        state.isolated = null;
    if (state.view && state.view.frame === [data.view, data.origin, data.unit].join())
        map.setView(state.view.centre, state.view.zoom);
    else
        fitView(map, data);

    const update = () => {
        showLayers();
        showMultiples();
        markLegend();
    };
    const isolate = number => {
        state.isolated = state.isolated === number ? null : number;
        update();
    };
    const showLayers = addLayers(map, data, state, isolate);
    const showMultiples = addMultiples(map, data, state, isolate);
    const markLegend = fillPanel(map, data, state, isolate, update);
    const grid = addGrid(map, data);
    update();
    if (data.tiles)
        addBaseMap(map, data.tiles, hasTiles => {
            grid.hidden = hasTiles;
            document.getElementById("offline").hidden = hasTiles;
        });
    if (data.reload) reloadLater(map, data, state);
    window.hausmeans = {map, data};
}

start();
