#!/bin/bash
# Clusters a live feed of positions from an MQTT broker, and prints a result a line as it goes.
#
#     mqtt.sh localhost 1883 'fleet/#' -k 8 --every 30s --window 2h --state fleet.hmc
#
# Each message is one JSON object on one line, such as
#
#     {"id": "van-7", "time": "2024-05-01T08:00:00Z", "lon": -8.61, "lat": 41.15}
#
# Ctrl-C saves the state, with the tracks that are still open, and prints a last result.
set -euo pipefail
usage="usage: mqtt.sh HOST PORT TOPIC -k K [OPTION...]"
host=${1:?$usage} port=${2:?$usage} topic=${3:?$usage}
shift 3

# One sensor's garbled message should not end the run: it is counted and skipped.
mosquitto_sub --host "$host" --port "$port" --topic "$topic" --qos 1 |
    hausmeans cluster --live --skip-bad "$@"
