#!/bin/bash
# Clusters a live feed of positions from an MQTT broker, and prints a result a line as it goes.
#
#     mqtt.sh localhost 1883 'fleet/#' -k 8 --every 30s --window 2h --state fleet.hmc
#
# Each message is one JSON object on one line, such as
#
#     {"id": "van-7", "time": "2024-05-01T08:00:00Z", "lon": -8.61, "lat": 41.15}
#
# With --every, a track that ends far from every route gets an alert on standard error. Give
# --labels to have all the labels instead.
#
# mosquitto_sub reconnects by itself. Set MQTT_CLIENT to a name of your own, and the broker also
# keeps the messages that come meanwhile. Ctrl-C saves the state, with the tracks that are still
# open, and prints a last result.
set -euo pipefail
usage="usage: mqtt.sh HOST PORT TOPIC [OPTION...]"
host=${1:?$usage} port=${2:?$usage} topic=${3:?$usage}
shift 3

# Some tracks always lie just past the cut, so an alert also takes a score of 3 or more.
print_alerts() {
    trap '' INT TERM HUP # the last labels come after the signal
    local outlier='^(.*),-1,([0-9]+)[^,]*,standard input,.*,([^,]*)$' mild='^[0-2](\.[0-9]*)?$'
    while IFS= read -r row; do
        [[ $row =~ $outlier ]] || continue
        local id=${BASH_REMATCH[1]} distance=${BASH_REMATCH[2]} score=${BASH_REMATCH[3]}
        [[ $score =~ $mild ]] || printf 'alert: %q is %s m from the nearest route\n' "$id" "$distance" >&2
    done
}

session=() alerts=()
[[ -z ${MQTT_CLIENT:-} ]] || session=(--id "$MQTT_CLIENT" --disable-clean-session)
if [[ " $*" == *" --every"* && " $*" != *" --labels"* ]]; then
    exec 3> >(print_alerts)
    alerts=(--trim 5% --details --labels /dev/fd/3)
fi

# A retained greeting or a garbled message should not end the run: it is counted and skipped.
mosquitto_sub --host "$host" --port "$port" --topic "$topic" --qos 1 "${session[@]}" |
    hausmeans cluster --live --skip-bad "${alerts[@]}" "$@"
