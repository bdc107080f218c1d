<?xml version="1.0" encoding="utf-8"?>
<!-- SPDX-License-Identifier: Apache-2.0 -->
<!-- A diagnostics app that uses the public SDK alone. -->
<manifest xmlns:android="http://schemas.android.com/apk/res/android"
    package="org.conformanced.sample">

    <uses-permission android:name="org.conformanced.permission.READ_REPORT" />
    <uses-permission android:name="org.conformanced.permission.RUN_PROBE" />

    <application
        android:allowBackup="false"
        android:label="@string/app_name"
        android:supportsRtl="true"
        android:theme="@android:style/Theme.DeviceDefault.DayNight">
        <activity
            android:name=".MainActivity"
            android:exported="true">
            <intent-filter>
                <action android:name="android.intent.action.MAIN" />
                <category android:name="android.intent.category.LAUNCHER" />
            </intent-filter>
        </activity>
    </application>
</manifest>
