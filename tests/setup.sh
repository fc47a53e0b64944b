# Shell functions for the scripts that test and benchmark. Source it from the repository's root.

# Mesa complains at every start if this is unset, as it is in containers.
export XDG_RUNTIME_DIR="${XDG_RUNTIME_DIR:-${TMPDIR:-/tmp}}"

# Installs Debian or Ubuntu packages that are missing. Elsewhere, says what is needed.
install_packages() {
    if ! command -v apt-get >/dev/null; then
        echo "Install your system's equivalent of: $*" >&2
        return 1
    fi
    if [ "$(dpkg-query -W -f '${db:Status-Status}\n' "$@" 2>/dev/null | grep -cx installed)" -eq $# ]; then
        return
    fi
    local as_root=()
    [ "$(id -u)" -eq 0 ] || as_root=(sudo)
    # Scripts that run side by side take turns.
    {
        flock 9
        "${as_root[@]}" apt-get update -qq
        "${as_root[@]}" env DEBIAN_FRONTEND=noninteractive apt-get install -y -qq --no-install-recommends "$@"
    } 9<"${BASH_SOURCE[0]}"
}

# Enters the Python environment NAME under target/, with the packages of a requirements file.
python_environment() {
    local home="${CARGO_TARGET_DIR:-$PWD/target}/python-$1"
    if [ ! -x "$home/bin/pip" ]; then
        python3 -m venv "$home" 2>/dev/null || { install_packages python3-venv && python3 -m venv --clear "$home"; }
    fi
    source "$home/bin/activate"
    pip install --quiet --disable-pip-version-check -r "$2"
}

# Installs the npm packages, as the lock file has them.
node_environment() {
    command -v npm >/dev/null || install_packages nodejs npm
    [ node_modules -nt package-lock.json ] || npm ci --ignore-scripts --silent
}
