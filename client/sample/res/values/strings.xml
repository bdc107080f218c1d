<?xml version="1.0" encoding="utf-8"?>
<!-- SPDX-License-Identifier: Apache-2.0 -->
<resources>
    <string name="app_name">Conformance sample</string>
    <string name="probe">Measure the sensors</string>
</resources>
