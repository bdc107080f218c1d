<?xml version="1.0" encoding="utf-8"?>
<!-- SPDX-License-Identifier: Apache-2.0 -->
<!-- Lets the daemon, which has no package, read the dumps of the services that it audits. -->
<permissions>
    <assign-permission name="android.permission.DUMP" uid="system_ext_conformanced" />
</permissions>
