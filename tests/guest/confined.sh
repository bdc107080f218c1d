# SPDX-License-Identifier: Apache-2.0
# Sets the guest up as init sets up a device: labelled files, and a uid and a domain for each
# process. A test sources this file.
# shellcheck shell=dash

label_files() {
    mkdir -p /system/bin /system/fonts /system/lib /system/lib64 /system_ext/etc &&
        stand-in label system_file /lib /lib64 /system /system_ext &&
        mkdir -p /apex /vendor/etc/vintf && touch /apex/apex-info-list.xml /vendor/etc/vintf/manifest.xml &&
        stand-in label vendor_configs_file /vendor &&
        stand-in label apex_mnt_dir /apex &&
        stand-in label apex_info_file /apex/apex-info-list.xml &&
        stand-in label conformanced_exec /system_ext/bin/conformanced &&
        stand-in label device /dev &&
        stand-in label binder_device /dev/binder &&
        stand-in label null_device /dev/null &&
        stand-in label random_device /dev/random /dev/urandom &&
        stand-in label properties_device /dev/__properties__ &&
        stand-in label build_prop /dev/__properties__/* &&
        stand-in label system_data_file /data &&
        stand-in label conformanced_data_file /data/misc/conformanced &&
        chmod 751 /system/bin &&
        chown 7590:7590 /data/misc/conformanced &&
        chmod 700 /data/misc/conformanced &&
        # Without an audit daemon, denials go to the kernel's log, which would drop a burst.
        echo 0 >/proc/sys/kernel/printk_ratelimit
}

# as UID DOMAIN[:CATEGORY] COMMAND...
as() {
    local uid="$1" domain="${2%%:*}" category="${2#"${2%%:*}"}"
    shift 2
    stand-in as "$uid:u:r:$domain:s0$category" "$@"
}

# start_in DOMAIN COMMAND...: in the background, as the system uid.
start_in() {
    local domain="$1"
    shift
    start "$domain" stand-in as "1000:u:r:$domain:s0" "$@"
}

# As init does it: the policy's own transition picks the domain, and the output goes nowhere.
start_confined_daemon() {
    start conformanced stand-in as 0:u:r:init:s0 sh -c \
        'exec stand-in as 7590 /system_ext/bin/conformanced </dev/null >/dev/null 2>&1'
}

# The daemon may not deal with the guest's own domain, so these come from the shell's.
dump() { as 2000 shell stand-in client dump "$@"; }
verdict() { as 2000 shell stand-in client verdict "$1"; }

denials() { dmesg | sed -n 's/.*avc: *denied *//p'; }

# may DOMAIN add|find SERVICE: servicemanager's check, by the service_contexts in /contexts.
may() {
    stand-in may "$1" "$2" "$(awk -v name="$3" '$1 == name { print $2 }' /contexts/*)"
}
