/* The panel beside the map. Text from the input only ever becomes text nodes. */

const MOST_LEGEND_ROWS = 200;

function element(tag, properties, ...children) {
    const made = Object.assign(document.createElement(tag), properties);
    made.append(...children);
    return made;
}

/* The shape of a cluster's centre. */
const thumbnail = (map, {points, colour}) =>
    drawLines(36, 5, [[pixelsOf(map, points), {strokeStyle: colour, lineWidth: 2}]]);

function legendRow(number, isolate, ...cells) {
    const row = element("button", {className: "row", onclick: () => isolate(number)}, ...cells);
    row.dataset.cluster = number;
    return row;
}

function legend(map, data, isolate) {
    const cell = (words, className = "figure") => element("span", {className, title: words}, words);
    const clusters = data.clusters.slice(0, MOST_LEGEND_ROWS);
    const rows = clusters.map(cluster => legendRow(
        cluster.number, isolate, badge(cluster), thumbnail(map, cluster), cell(cluster.percent),
        cell(cluster.rms), cell(cluster.id, "id")));
    if (data.outliers)
        rows.push(legendRow(OUTLIER, isolate, badge({number: "−1", colour: OUTLIER_COLOUR}),
                            element("span"), cell(data.outliers.percent),
                            cell(`> ${data.outliers.distance}`), cell("outliers", "id")));
    const more = data.clusters.length - clusters.length;
    return [element("div", {className: "row heading"}, cell("cluster", "id wide"), cell("share"),
                    cell("RMS"), cell("typical id", "id")), ...rows,
            element("p", {className: "small"}, more ? `And ${more} more. ` : "",
                    "Click a row to see its cluster alone.")];
}

function switches(data, state, update) {
    const kinds = [["tracks", "Tracks"], ["centres", "Centres"], ["typical", "Typical tracks"]];
    if (data.outliers) kinds.push(["outliers", "Outliers"]);
    if (data.clusters.length > 1) kinds.push(["multiples", "Side by side"]);
    return kinds.map(([kind, words]) => {
        const onchange = event => {
            state.hidden = state.hidden.filter(other => other !== kind);
            if (!event.target.checked) state.hidden.push(kind);
            update();
        };
        const checked = !state.hidden.includes(kind);
        const box = element("input", {type: "checkbox", name: kind, checked, onchange});
        return element("label", {}, box, element("i", {className: `key ${kind}`}), words);
    });
}

function adviceList(advice) {
    return advice.map(({option, value, reason}) => element(
        "p", {}, `${reason[0].toUpperCase()}${reason.slice(1)}. Try `,
        element("code", {}, value ? `${option} ${value}` : option), "."));
}

function feedList(feed) {
    const clock = seconds => seconds === null || !(Math.abs(seconds) < 1e11) ? "unknown"
        : `${new Date(seconds * 1000).toISOString().slice(0, 19).replace("T", " ")} UTC`;
    return [["Written", clock(feed.written)], ["Last input", clock(feed.last_input)],
            ["Feed's clock", clock(feed.time)], ["Open tracks", feed.open_tracks],
            ["Set aside", feed.set_aside]]
        .flatMap(([name, value]) => [element("dt", {}, name), element("dd", {}, value)]);
}

/* Returns a function that marks the isolated cluster's row. */
function fillPanel(map, data, state, isolate, update) {
    const fill = (id, children) => document.getElementById(id).append(...children);
    fill("switches", switches(data, state, update));
    fill("legend", legend(map, data, isolate));
    fill("advice", adviceList(data.advice));
    fill("feed", data.feed ? feedList(data.feed) : []);
    return () => {
        document.getElementById("legend").classList.toggle("isolating", state.isolated !== null);
        for (const row of document.querySelectorAll("#legend button"))
            row.setAttribute("aria-pressed", Number(row.dataset.cluster) === state.isolated);
    };
}
