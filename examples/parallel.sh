#!/bin/bash
# Summarises each shard in a process of its own with GNU parallel, then clusters the summaries.
#
#     parallel.sh K SHARD... > routes.geojson
#
# To use other machines that see the same paths, set PARALLEL='--sshlogin one,two'.
set -euo pipefail
k=${1:?usage: parallel.sh K SHARD...}
shift

# Summaries can be joined end to end. Keeping their order makes the result repeatable, and the
# file keeps a failed shard from giving a result without it.
summaries=$(mktemp)
trap 'rm -f "$summaries"' EXIT
parallel --keep-order --halt now,fail=1 hausmeans summarize --threads 1 -k "$k" {} ::: "$@" \
    >"$summaries"
hausmeans cluster -k "$k" "$summaries"
