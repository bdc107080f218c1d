# SPDX-License-Identifier: Apache-2.0
# Installs the Debian packages that the tests need.
# shellcheck shell=bash

as_root() {
    if ((EUID == 0)); then "$@"; else command -v sudo >/dev/null && sudo "$@"; fi
}

refresh_package_lists() {
    command -v apt-get >/dev/null && as_root apt-get update -qq
}

# need COMMAND:PACKAGE...: installs the package of each command that is missing.
need() {
    local pair missing=()
    for pair in "$@"; do
        command -v "${pair%%:*}" >/dev/null || missing+=("${pair#*:}")
    done
    ((${#missing[@]} > 0)) || return 0
    echo "Installing ${missing[*]}" >&2
    refresh_package_lists &&
        as_root env DEBIAN_FRONTEND=noninteractive \
            apt-get install -qq --no-install-recommends "${missing[@]}" >/dev/null
}
