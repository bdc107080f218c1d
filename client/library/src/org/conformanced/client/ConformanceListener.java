// SPDX-License-Identifier: Apache-2.0

package org.conformanced.client;

import org.conformanced.Change;
import org.conformanced.ProbeStatus;
import org.conformanced.Summary;

import java.util.List;

/** Hears of new results, across restarts of the daemon. See {@link ConformanceClient#listen}. */
public interface ConformanceListener {
    /** The daemon was reached, for the first time or again. */
    default void onConnected(Summary summary) {}

    /** The daemon died, or could not be reached. The subscription keeps trying. */
    default void onDisconnected(ConformanceException cause) {}

    /**
     * Verdicts changed. Each change after the first {@link #onConnected} arrives once and in order,
     * for as long as the daemon's history holds it.
     */
    default void onVerdictsChanged(List<Change> changes) {}

    /** An audit ended, whether or not anything changed. */
    default void onAuditCompleted(Summary summary) {}

    /** A probe ended. */
    default void onProbeFinished(ProbeStatus status) {}
}
