// SPDX-License-Identifier: Apache-2.0

package org.conformanced.settings;

/** One entry of a page's list. All its text is plain. */
final class Row {
    /** The progress of work whose end cannot be told. */
    static final int UNKNOWN_PERCENT = -1;

    private static final int NO_PROBE = -1;

    private enum Kind { HEADING, ITEM, STARTABLE, RUNNING }

    private final Kind mKind;
    private final String mTitle;
    private final String mText;
    private final String mDetails;
    private final int mProbe;
    private final int mPercent;

    private Row(Kind kind, String title, String text, String details, int probe, int percent) {
        mKind = kind;
        mTitle = title;
        mText = text;
        mDetails = details;
        mProbe = probe;
        mPercent = percent;
    }

    static Row heading(String title) {
        return new Row(Kind.HEADING, title, "", "", NO_PROBE, UNKNOWN_PERCENT);
    }

    static Row item(String title, String text) {
        return item(title, text, "");
    }

    static Row item(String title, String text, String details) {
        return new Row(Kind.ITEM, title, text, details, NO_PROBE, UNKNOWN_PERCENT);
    }

    /** Returns a row whose details come with an offer to start the probe. */
    static Row startable(int probe, String title, String text, String details) {
        return new Row(Kind.STARTABLE, title, text, details, probe, UNKNOWN_PERCENT);
    }

    /** Returns a row with a progress bar. */
    static Row running(int probe, String title, String text, int percent) {
        return new Row(Kind.RUNNING, title, text, "", probe, percent);
    }

    boolean isHeading() {
        return mKind == Kind.HEADING;
    }

    boolean isStartable() {
        return mKind == Kind.STARTABLE;
    }

    boolean isRunning() {
        return mKind == Kind.RUNNING;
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

    /** Returns the probe of a startable or running row. */
    int probe() {
        return mProbe;
    }

    int percent() {
        return mPercent;
    }
}
