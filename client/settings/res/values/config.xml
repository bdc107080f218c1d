<?xml version="1.0" encoding="utf-8"?>
<!-- SPDX-License-Identifier: Apache-2.0 -->
<!-- For a product to replace with CONFORMANCED_OVERLAY; see docs/integration.md. -->
<resources>
    <!-- Apps signed with these certificates may hold READ_REPORT, however they are installed. Each
         item is a SHA-256 digest, as 64 hexadecimal digits with no colons. -->
    <string-array name="config_readReportKnownSigners" translatable="false" />

    <!-- The same for RUN_PROBE, which is of use only together with READ_REPORT. -->
    <string-array name="config_runProbeKnownSigners" translatable="false" />
</resources>
