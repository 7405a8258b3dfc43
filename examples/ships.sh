#!/bin/sh
# Writes a day of made-up ship positions in the Gulf of Finland, as a receiver would log them: ships
# sail five lanes both ways and wait in port, some never leave, and a few fixes are far off.
#
#     examples/ships.sh > ships.csv
LC_ALL=C awk '
function random() { seed = seed * 16807 % 2147483647; return seed / 2147483647 }
function noise() { return random() + random() + random() - 1.5 }
function report(ship, minute, x, y) {
    if (random() < 0.0005) y += 0.5
    if (minute < 1440)
        printf "%d,2024-06-01T%02d:%02d:00Z,%.5f,%.5f\n", 1000 + ship, minute / 60, minute % 60,
            y + 0.0001 * noise(), x + 0.0002 * noise()
}
function wait_in_port(ship, minute, minutes, x, y,    end) {
    for (end = minute + minutes; minute < end; minute += 3) report(ship, minute, x, y)
    return minute
}
# From one end of the lane to the other, a little off its middle.
function sail(ship, minute, step,    at, to, x, y, dx, dy, reports, i) {
    at = step > 0 ? 1 : ends - 1
    x = lane[at]; y = lane[at + 1]
    for (to = at + 2 * step; to >= 1 && to < ends; to += 2 * step) {
        i = to > 1 && to < ends - 1
        dx = lane[to] + 0.12 * i * noise() - x; dy = lane[to + 1] + 0.05 * i * noise() - y
        reports = 1 + int(sqrt(dx * dx / 4 + dy * dy) / 0.018)
        for (i = 0; i < reports; i++) report(ship, minute += 3, x += dx / reports, y += dy / reports)
    }
    return wait_in_port(ship, minute + 3, 40 + 60 * random(), x, y)
}
BEGIN {
    seed = 1
    split("24.98 60.13 24.92 59.98 24.70 59.68 24.66 59.54 24.76 59.46;" \
          "24.98 60.13 24.80 59.96 24.20 59.78 23.30 59.68 22.96 59.79;" \
          "22.96 59.79 23.20 59.62 23.80 59.46 24.03 59.36;" \
          "24.96 59.52 25.10 59.68 25.90 59.93 26.60 60.18 26.92 60.41;" \
          "24.98 60.13 25.40 59.98 26.30 59.76 27.20 59.60 27.73 59.44", lanes, ";")
    print "mmsi,time,lat,lon"
    for (ship = 0; ship < 80; ship++) {
        ends = split(lanes[ship % 5 + 1], lane, " ")
        minute = wait_in_port(ship, 0, ship < 40 ? 300 * random() : 1440, lane[1], lane[2])
        for (step = 1; minute < 1000; step = -step) minute = sail(ship, minute, step)
    }
}' | { read -r header; echo "$header"; LC_ALL=C sort -t, -k2,2 -s; }
