// SPDX-License-Identifier: Apache-2.0

package org.conformanced.settings;

/** One entry of a page's list. All its text is plain. */
final class Row {
    private final boolean mHeading;
    private final String mTitle;
    private final String mText;
    private final String mDetails;

    private Row(boolean heading, String title, String text, String details) {
        mHeading = heading;
        mTitle = title;
        mText = text;
        mDetails = details;
    }

    static Row heading(String title) {
        return new Row(true, title, "", "");
    }

    static Row item(String title, String text) {
        return item(title, text, "");
    }

    static Row item(String title, String text, String details) {
        return new Row(false, title, text, details);
    }

    boolean isHeading() {
        return mHeading;
    }

    String title() {
        return mTitle;
    }

    String text() {
        return mText;
    }

    /** Returns what a tap shows, or "" if the row takes no taps. */
    String details() {
        return mDetails;
    }
}
