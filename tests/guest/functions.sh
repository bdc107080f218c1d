# SPDX-License-Identifier: Apache-2.0
# What a test can call in the guest's shell. Everything runs as root and unconfined, unless the test
# puts `stand-in as UID:CONTEXT` before it.
# shellcheck shell=dash

# The kernel takes a policy only in a single write.
load_policy() { dd if="$1" of=/sys/fs/selinux/load bs=16M 2>/dev/null; }
setenforce() { echo "$1" >/sys/fs/selinux/enforce; }

# setprop NAME VALUE
setprop() {
    local file=/dev/__properties__/getprop.txt
    { grep -vF "[$1]:" $file && echo "[$1]: [$2]"; } >$file.new && mv $file.new $file
}

# start NAME COMMAND...: runs it in the background, with its output on the console.
start() {
    local name="$1"
    shift
    "$@" >/dev/console 2>&1 &
    echo $! >"/run/$name.pid"
}
pid_of() { cat "/run/$1.pid"; }
stop() {
    kill -9 "$(pid_of "$1")"
    wait "$(pid_of "$1")" 2>/dev/null || true
}

start_servicemanager() { start servicemanager stand-in servicemanager "$@"; }

# start_service NAME...: stand-ins that replay /sample, a process each.
start_service() {
    for service in "$@"; do
        start "$service" stand-in services "$service"
    done
    stand-in await "$@"
}

# behave NAME replay|hang|die|deny|flood|lose-hal: how a stand-in meets its calls from now on.
behave() { echo "$2" >"/run/stand-in/$1.behaviour"; }

start_android() {
    start_servicemanager "$@"
    start permission stand-in permission
    start_service package sensorservice display input SurfaceFlinger media.camera media.player
    stand-in await permission
}

start_daemon() {
    start conformanced /system_ext/bin/conformanced "$@"
    stand-in await conformance
}

# dump ARG...: `dumpsys conformance`.
dump() { stand-in client dump "$@"; }

# verdict RULE
verdict() { stand-in client verdict "$1"; }
