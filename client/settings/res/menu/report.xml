<?xml version="1.0" encoding="utf-8"?>
<!-- SPDX-License-Identifier: Apache-2.0 -->
<menu xmlns:android="http://schemas.android.com/apk/res/android">
    <item
        android:id="@+id/refresh"
        android:showAsAction="ifRoom"
        android:title="@string/refresh" />
    <item
        android:id="@+id/history"
        android:title="@string/history" />
    <item
        android:id="@+id/share"
        android:title="@string/share" />
</menu>
