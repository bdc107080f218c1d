<?xml version="1.0" encoding="utf-8"?>
<!-- SPDX-License-Identifier: Apache-2.0 -->
<TextView xmlns:android="http://schemas.android.com/apk/res/android"
    android:id="@android:id/title"
    android:layout_width="match_parent"
    android:layout_height="wrap_content"
    android:accessibilityHeading="true"
    android:paddingStart="?android:attr/listPreferredItemPaddingStart"
    android:paddingTop="24dp"
    android:paddingEnd="?android:attr/listPreferredItemPaddingEnd"
    android:paddingBottom="8dp"
    android:textAlignment="viewStart"
    android:textAppearance="?android:attr/textAppearanceListItemSecondary"
    android:textColor="?android:attr/colorAccent" />
