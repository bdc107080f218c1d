<?xml version="1.0" encoding="utf-8"?>
<!-- SPDX-License-Identifier: Apache-2.0 -->
<!-- Declares the instance that vendor processes use. servicemanager refuses an undeclared one. -->
<manifest version="1.0" type="framework">
    <hal format="aidl">
        <name>org.conformanced</name>
        <version>2</version>
        <fqname>IConformanceService/default</fqname>
    </hal>
</manifest>
