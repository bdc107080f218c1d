# SPDX-License-Identifier: Apache-2.0
# Finds a Rust toolchain for Android. Sourced by build-android and check-android.
# shellcheck shell=bash

# Debian's Rust has no Android library, but ships the source to build one from.
readonly DEBIAN_RUST_PACKAGES=(rustc-web cargo-web rust-web-src)

die() {
    echo "${0##*/}: $*" >&2
    exit 2
}

# Prints the Rust target for one of Soong's architecture names.
rust_target() {
    case $1 in
    arm64) echo aarch64-linux-android ;;
    arm) echo armv7-linux-androideabi ;;
    x86_64) echo x86_64-linux-android ;;
    x86) echo i686-linux-android ;;
    *) die "unknown architecture '$1'; choose from arm64, arm, x86_64 and x86" ;;
    esac
}

has_library_for() {
    command -v rustc >/dev/null && [[ -d $(rustc --print target-libdir --target "$1") ]]
}

has_debian_rust() {
    [[ -x /usr/bin/cargo && -x /usr/bin/rustc && -d /usr/lib/rustlib/src/rust/library ]]
}

add_with_rustup() {
    command -v rustup >/dev/null && RUSTUP_MAX_RETRIES=0 rustup target add "$1"
}

install_debian_rust() {
    command -v apt-get >/dev/null && ((EUID == 0)) || return 1
    echo "Installing ${DEBIAN_RUST_PACKAGES[*]}" >&2
    apt-get update -qq &&
        DEBIAN_FRONTEND=noninteractive apt-get install -qq --no-install-recommends \
            "${DEBIAN_RUST_PACKAGES[@]}" >/dev/null
}

# android_cargo TARGET COMMAND [ARGUMENT...]: runs cargo for TARGET, in a folder of its own so
# that a second toolchain does not spoil the host's build cache.
android_cargo() {
    local target=$1 command=$2
    shift 2
    local arguments=(--locked --target "$target" --target-dir target/android "$@")
    if has_library_for "$target" || { ! has_debian_rust && add_with_rustup "$target"; }; then
        cargo "$command" "${arguments[@]}"
    elif has_debian_rust || install_debian_rust; then
        RUSTC=/usr/bin/rustc RUSTC_BOOTSTRAP=1 \
            /usr/bin/cargo "$command" -Zbuild-std=std,panic_abort "${arguments[@]}"
    else
        die "no Rust library for $target. Run 'rustup target add $target'," \
            "or on Debian install ${DEBIAN_RUST_PACKAGES[*]}."
    fi
}
