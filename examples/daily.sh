#!/bin/bash
# Adds the files in FOLDER/incoming to a saved state, and rewrites FOLDER/routes.geojson. Move a
# file into incoming only when it is whole. In a crontab, for 02:30 every night:
#
#     30 2 * * * daily.sh /srv/tracks -k 8 --half-life 30d
#
# A trip that runs past midnight stays one track, and a route keeps its number from night to night.
# After a crash, run it again: the state knows the files that it holds, and counts none twice.
set -euo pipefail
cd "${1:?usage: daily.sh FOLDER [OPTION...]}"
shift

shopt -s nullglob
files=(incoming/*)
((${#files[@]} > 0)) || exit 0

hausmeans cluster "${files[@]}" --state state.hmc --carry --warm-start -o routes.geojson "$@"
mkdir -p counted
mv --backup=numbered -- "${files[@]}" counted/
