# shellcheck shell=bash
# Sourced by the scripts that build and check the project. Moves to the top of the checkout.
set -euo pipefail
cd "$(dirname "${BASH_SOURCE[0]}")/../.."

# Debian's Python packages serve this interpreter, whatever comes first on PATH.
export PYTHON=/usr/bin/python3
CMAKE_BUILD_PARALLEL_LEVEL=${CMAKE_BUILD_PARALLEL_LEVEL:-$(nproc)}
export CMAKE_BUILD_PARALLEL_LEVEL CTEST_PARALLEL_LEVEL=$CMAKE_BUILD_PARALLEL_LEVEL

as_root() {
    if ((EUID == 0)); then "$@"; else sudo "$@"; fi
}

# Prints the packages that tools/setup/packages.txt lists for the given groups.
packages_of() {
    local group
    for group in "$@"; do
        sed -n "s/^$group: *//p" tools/setup/packages.txt
    done | tr ' ' '\n'
}

# Installs those packages of the given groups that are missing.
install_missing() {
    if ! command -v apt-get >/dev/null; then
        echo "No apt-get here: going on without installing. See docs/guide/building.md." >&2
        return
    fi
    local package missing=()
    for package in $(packages_of "$@"); do
        dpkg-query --show --showformat='${db:Status-Status}\n' "$package" 2>/dev/null |
            grep -qx installed || missing+=("$package")
    done
    ((${#missing[@]} > 0)) || return 0
    echo "Installing ${missing[*]}" >&2
    # One unreachable source fails the update; the install says whether that matters.
    as_root apt-get update -qq >&2 || true
    as_root env DEBIAN_FRONTEND=noninteractive \
        apt-get install -qq --no-install-recommends "${missing[@]}" >/dev/null
}

# configure FOLDER [CMAKE_OPTION...]. A folder that is already set up keeps its generator.
configure() {
    local folder=$1
    shift
    CMAKE_GENERATOR=Ninja cmake -S . -B "$folder" --log-level=WARNING "$@" >/dev/null
}

# build FOLDER [TARGET...]. Shows progress on a terminal, and otherwise only a failure.
build() {
    local folder=$1 command
    shift
    command=(cmake --build "$folder" --target "${@:-all}")
    if [[ -t 2 ]]; then
        "${command[@]}" >&2
    elif ! "${command[@]}" >"$folder/build.log" 2>&1; then
        grep -v '^\[[0-9]' "$folder/build.log" >&2
        return 1
    fi
}

# run_suites FOLDER [CTEST_OPTION...]: the Check suites and the fuzzing seeds.
run_suites() {
    local folder=$1
    shift
    ctest --test-dir "$folder" --output-on-failure --no-tests=error "$@"
}

# run_command_tests FOLDER [PYTEST_OPTION...]: tests/cli, on the command built in FOLDER.
run_command_tests() {
    local folder=$1
    shift
    HAUSMEANS=$PWD/$folder/hausmeans "$PYTHON" -m pytest --numprocesses \
        "$CMAKE_BUILD_PARALLEL_LEVEL" --dist loadfile "$@"
}
