// SPDX-License-Identifier: Apache-2.0

package org.conformanced;

import org.conformanced.Change;
import org.conformanced.ProbeStatus;
import org.conformanced.Summary;

/**
 * Hears of new results. Calls arrive in order, but a listener that falls behind misses some:
 * compare Summary.lastSequence with the last change seen, and fill a gap from getHistory().
 */
@VintfStability
oneway interface IConformanceListener {
    /**
     * Verdicts changed. Sent before the onAuditCompleted() of the same audit.
     *
     * @param changes The changes, oldest first. Many are split over several calls.
     */
    void onVerdictsChanged(in Change[] changes);

    /**
     * An audit ended, whether or not anything changed.
     *
     * @param summary What getSummary() now returns.
     */
    void onAuditCompleted(in Summary summary);

    /**
     * A probe ended. Sent after the audit that judged its result.
     *
     * @param status What getProbeStatus() now returns.
     */
    void onProbeFinished(in ProbeStatus status);
}
