# SPDX-License-Identifier: Apache-2.0
# Measures the daemon from inside the guest, and prints lines of "NAME NUMBER".
#
#   day    A day on the default schedule
#   long   1,000 timed audits, which the configuration puts a minute apart
# shellcheck shell=sh
set -eu

audits() {
    dumpsys conformance | sed -n 's/^Audit \([0-9]*\) ran .*/\1/p'
}

# Returns 20 to 20 + STEP seconds after the next audit.
await_idle() {
    last=$(audits)
    while [ "$(audits)" = "$last" ]; do sleep "$1"; done
    sleep 20
}

memory() {
    sed -nE "s/^(Private_Dirty|Pss|Rss): *([0-9]+) kB/$1_\\1 \\2/p" "$daemon/smaps_rollup"
}

# The shell's arithmetic has only 32 bits.
sum() {
    awk '{ total += $NF } END { printf "%d\n", total }'
}

# In user mode and in the kernel, with threads that have ended.
cpu_ms() {
    awk '{ print ($14 + $15) * 10 }' "$daemon/stat"
}

printed() {
    for pid in $(pidof stand-in sensorservice cameraserver mediaserver mediaserver64); do
        grep wchar "/proc/$pid/io"
    done | sum
}

switches() {
    grep -h ctxt_switches "$daemon"/task/*/status | sum
}

day() {
    # The start's audits, and the sensor probe, are then over.
    sleep 3600
    await_idle 60
    before=$(switches)
    sleep 600
    echo "wake_ups $(($(switches) - before))"

    first=$(audits) cpu=$(cpu_ms) bytes=$(printed)
    sleep 86400
    echo "cpu_ms $(($(cpu_ms) - cpu))"
    echo "printed $(($(printed) - bytes))"
    echo "audits $(($(audits) - first))"
    dumpsys conformance | awk '$1 == "Sources:" { print "unread", $4 - $2 }'
    await_idle 60
    memory day
}

after_audits() {
    while left=$(($1 - 1 - $(audits))) && [ $left -gt 0 ]; do sleep $((left * 50)); done
    await_idle 10
    memory "$2"
    echo "$2_audits $(audits)"
}

long() {
    after_audits 100 early
    after_audits 1000 late
}

setprop sys.boot_completed 1
sleep 60
daemon=/proc/$(pgrep -P 1 -x conformanced)
"$1"
