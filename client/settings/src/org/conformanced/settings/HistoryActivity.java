// SPDX-License-Identifier: Apache-2.0

package org.conformanced.settings;

/** The screen of changes of verdict. */
public final class HistoryActivity extends PageActivity {
    @Override
    Page createPage() {
        return new HistoryRows(this);
    }
}
