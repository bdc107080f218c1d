<?xml version="1.0" encoding="utf-8"?>
<!-- SPDX-License-Identifier: Apache-2.0 -->
<!-- Defines the daemon's permissions, and adds "Device conformance" to Settings > System. -->
<manifest xmlns:android="http://schemas.android.com/apk/res/android"
    package="org.conformanced.settings">

    <permission
        android:name="org.conformanced.permission.READ_REPORT"
        android:description="@string/permission_read_description"
        android:label="@string/permission_read_label"
        android:protectionLevel="signature|privileged" />
    <permission
        android:name="org.conformanced.permission.RUN_PROBE"
        android:description="@string/permission_probe_description"
        android:label="@string/permission_probe_label"
        android:protectionLevel="signature|privileged" />

    <uses-permission android:name="org.conformanced.permission.READ_REPORT" />

    <application
        android:allowBackup="false"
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

        <provider
            android:name=".ReportProvider"
            android:authorities="org.conformanced.settings.reports"
            android:exported="false"
            android:grantUriPermissions="true" />
    </application>
</manifest>
