<?xml version="1.0" encoding="utf-8"?>
<!-- SPDX-License-Identifier: Apache-2.0 -->
<resources>
    <string name="app_name">Device conformance</string>
    <string name="settings_summary">Checks against the Android Compatibility Definition</string>

    <string name="permission_read_label">read conformance reports</string>
    <string name="permission_read_description">Allows the app to read the results of this device\'s conformance audits, and to ask for a new audit.</string>
    <string name="permission_probe_label">run conformance probes</string>
    <string name="permission_probe_description">Allows the app to start measurements of this device\'s sensors and storage.</string>

    <!-- Menu items. -->
    <string name="refresh">Refresh</string>
    <string name="history">History</string>
    <string name="share">Share report</string>

    <!-- What a check concluded. -->
    <string name="verdict_fail">Fail</string>
    <string name="verdict_warn">Warning</string>
    <string name="verdict_waived">Waived</string>
    <string name="verdict_unknown">Unknown</string>
    <string name="verdict_pass">Pass</string>
    <string name="verdict_not_applicable">Not applicable</string>
    <!-- A verdict, and how many checks have it. -->
    <string name="verdict_count">%1$s: %2$d</string>

    <string name="headline_fails">Failed checks: %1$d</string>
    <string name="headline_no_fails">No check failed</string>
    <string name="headline_no_evidence">Nothing could be checked</string>
    <!-- The Android release, the release that it was judged as, a time, and the build's fingerprint. -->
    <string name="device">Android %1$s, judged as Android %2$s\nAudited %3$s\n%4$s</string>
    <string name="device_title">This device</string>
    <string name="config_error">The configuration is not in use</string>
    <string name="limits_title">What this does not show</string>
    <string name="limits">Requirements that no check covers: %1$d. Only the Compatibility Test Suite and the Android Compatibility Program can show that a device is compatible.</string>

    <!-- The parts of a finding. -->
    <string name="finding_verdict">Verdict: %1$s</string>
    <string name="finding_requirements">Requirement: %1$s</string>
    <string name="finding_requirements_partial">Requirement, checked in part: %1$s</string>
    <string name="finding_authority">Authority: %1$s</string>
    <string name="finding_need">To decide: %1$s</string>
    <string name="finding_observed">Observed: %1$s</string>
    <string name="finding_expected">Expected: %1$s</string>
    <string name="finding_fix">Fix: %1$s</string>
    <string name="finding_waiver">Waived because: %1$s</string>
    <string name="finding_evidence">Evidence: %1$s</string>
    <string name="finding_cts">CTS test: %1$s</string>
    <string name="finding_rule">Rule: %1$s</string>
    <!-- Why some checks are unknown, and how many they are. -->
    <string name="unknown_group">%1$s (%2$d)</string>

    <!-- On whose word a check judges. -->
    <string name="authority_cdd">Compatibility Definition (CDD)</string>
    <string name="authority_cts">Compatibility Test Suite (CTS) alone</string>
    <string name="authority_vsr">Vendor requirements (VSR), not the CDD</string>

    <string name="probes">Probes</string>
    <string name="probe_sensors">Sensor timing</string>
    <string name="probe_sensors_cost">Runs the motion and pressure sensors at their top rates, one at a time, for a few seconds each. Keep the screen on. No reading is kept.</string>
    <string name="probe_storage">Storage speed</string>
    <string name="probe_storage_cost">Writes up to 288 MiB to a scratch file and reads it back, for about half a minute. The device may feel slower meanwhile.</string>
    <string name="probe_start">Start</string>
    <string name="probe_not_run">Not run on this build. Tap to start.</string>
    <string name="probe_waiting">Waiting for the other probe…</string>
    <string name="probe_running">Running…</string>
    <!-- Seconds so far, and the most that it can take. -->
    <string name="probe_progress">Running for %1$d s, of at most %2$d s</string>
    <!-- A time. -->
    <string name="probe_succeeded">Measured %1$s. Tap to repeat.</string>
    <!-- A time, and a reason. -->
    <string name="probe_failed">Could not measure %1$s: %2$s\nTap to try again.</string>
    <string name="probe_disabled">Not available: %1$s</string>
    <string name="probe_throttled">Too many probes. Try again in %1$d s.</string>

    <string name="history_empty">No verdict has changed</string>
    <!-- The verdict before, the verdict after, and a time. -->
    <string name="history_change">From %1$s to %2$s\n%3$s</string>
    <string name="history_older">Older changes are not shown</string>
    <string name="history_older_hint">To see all that are kept, run: adb shell dumpsys conformance --history</string>

    <string name="loading">Loading…</string>
    <string name="no_report">The first audit has not finished</string>
    <string name="audit_failed">This device could not be audited</string>
    <string name="unavailable">The conformance service is not running</string>
    <string name="unavailable_hint">It starts after boot, unless it is switched off. This page will update when it does.</string>
    <string name="denied">The conformance service refused this app</string>
    <string name="failed">The conformance service could not answer</string>
    <string name="refresh_started">Auditing…</string>
    <string name="refresh_throttled">Too many refreshes. Try again in %1$d s.</string>
    <string name="share_failed">The report could not be saved</string>
</resources>
