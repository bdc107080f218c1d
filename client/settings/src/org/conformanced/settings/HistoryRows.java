// SPDX-License-Identifier: Apache-2.0

package org.conformanced.settings;

import org.conformanced.Change;
import org.conformanced.client.ConformanceClient;
import org.conformanced.client.ConformanceException;

import java.util.ArrayList;
import java.util.List;

/** The history page: the latest changes of verdict, newest first, under the build that saw them. */
final class HistoryRows implements Page {
    static final int MAX_CHANGES = 500;

    private final Strings mStrings;

    HistoryRows(Strings strings) {
        mStrings = strings;
    }

    @Override
    public List<Row> load(ConformanceClient client) throws ConformanceException {
        long skipped = Math.max(0, client.getSummary().lastSequence - MAX_CHANGES);
        List<Change> changes = client.getHistory(skipped);

        List<Row> rows = new ArrayList<>();
        String build = null;
        // By sequence, not by time: the device's clock can be set back.
        for (int i = changes.size() - 1; i >= 0; i--) {
            Change change = changes.get(i);
            if (!change.fingerprint.equals(build)) {
                build = change.fingerprint;
                rows.add(Row.heading(build));
            }
            rows.add(Row.item(change.rule, mStrings.get(R.string.history_change,
                    mStrings.verdict(change.fromVerdict), mStrings.verdict(change.toVerdict),
                    mStrings.time(change.timeMillis))));
        }
        if (skipped > 0) {
            rows.add(Row.item(mStrings.get(R.string.history_older),
                    mStrings.get(R.string.history_older_hint)));
        } else if (changes.isEmpty()) {
            rows.add(Row.item(mStrings.get(R.string.history_empty), ""));
        }
        return rows;
    }
}
