<?xml version="1.0" encoding="utf-8"?>
<!-- SPDX-License-Identifier: Apache-2.0 -->
<!-- Defines the daemon's permissions, relays it to apps, and adds "Device conformance" to
     Settings > System. -->
<manifest xmlns:android="http://schemas.android.com/apk/res/android"
    package="org.conformanced.settings">

    <permission
        android:name="org.conformanced.permission.READ_REPORT"
        android:description="@string/permission_read_description"
        android:knownCerts="@array/config_readReportKnownSigners"
        android:label="@string/permission_read_label"
        android:protectionLevel="signature|privileged|vendorPrivileged|knownSigner" />
    <permission
        android:name="org.conformanced.permission.RUN_PROBE"
        android:description="@string/permission_probe_description"
        android:knownCerts="@array/config_runProbeKnownSigners"
        android:label="@string/permission_probe_label"
        android:protectionLevel="signature|privileged|vendorPrivileged|knownSigner" />
    <!-- Lets the relay tell the daemon which app a request counts against. -->
    <permission
        android:name="org.conformanced.permission.RELAY"
        android:protectionLevel="signature" />

    <uses-permission android:name="org.conformanced.permission.READ_REPORT" />
    <uses-permission android:name="org.conformanced.permission.RUN_PROBE" />
    <uses-permission android:name="org.conformanced.permission.RELAY" />

    <!-- With forceQueryable, a client needs no <queries> to see the relay. -->
    <application
        android:allowBackup="false"
        android:forceQueryable="true"
        android:icon="@drawable/ic_conformance"
        android:label="@string/app_name"
        android:supportsRtl="true"
        android:theme="@android:style/Theme.DeviceDefault.Settings">

        <!-- Settings lists system apps' activities by this action (SettingsLib's TileUtils). -->
        <activity
            android:name=".ReportActivity"
            android:exported="true">
            <intent-filter>
                <action android:name="com.android.settings.action.IA_SETTINGS" />
            </intent-filter>
            <meta-data
                android:name="com.android.settings.category"
                android:value="com.android.settings.category.ia.system" />
            <meta-data
                android:name="com.android.settings.title"
                android:resource="@string/app_name" />
            <meta-data
                android:name="com.android.settings.summary"
                android:resource="@string/settings_summary" />
            <meta-data
                android:name="com.android.settings.icon"
                android:resource="@drawable/ic_conformance" />
            <meta-data
                android:name="com.android.settings.icon_tintable"
                android:value="true" />
            <meta-data
                android:name="com.android.settings.profile"
                android:value="primary_profile_only" />
        </activity>

        <activity
            android:name=".HistoryActivity"
            android:exported="false"
            android:label="@string/history" />

        <!-- It stays in the main process, whose name is what seapp_contexts matches. -->
        <service
            android:name=".RelayService"
            android:directBootAware="true"
            android:exported="true"
            android:permission="org.conformanced.permission.READ_REPORT" />

        <provider
            android:name=".ReportProvider"
            android:authorities="org.conformanced.settings.reports"
            android:exported="false"
            android:grantUriPermissions="true" />
    </application>
</manifest>
