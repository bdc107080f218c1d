// SPDX-License-Identifier: Apache-2.0

package org.conformanced;

import org.conformanced.Finding;
import org.conformanced.FindingFilter;
import org.conformanced.FindingPage;
import org.conformanced.HistoryPage;
import org.conformanced.IConformanceListener;
import org.conformanced.Probe;
import org.conformanced.ProbeStatus;
import org.conformanced.ReportFormat;
import org.conformanced.RequestResult;
import org.conformanced.Summary;

/**
 * The device's audit against the Android Compatibility Definition (CDD).
 *
 * Registered as "conformance" and, where the VINTF manifest declares it, as
 * "org.conformanced.IConformanceService/default".
 *
 * Apps need org.conformanced.permission.READ_REPORT or android.permission.DUMP, and for
 * startProbe() org.conformanced.permission.RUN_PROBE.
 *
 * Queries are answered from the last report; no method waits for an audit. Every method throws
 * EX_SECURITY at a caller without the right to it, and EX_ILLEGAL_ARGUMENT at a negative offset,
 * limit or sequence number, or an enum value that it does not know. The ERROR_ constants are
 * service-specific errors.
 */
@VintfStability
interface IConformanceService {
    /** There is no report: the first audit has not ended, or see Summary.error. */
    const int ERROR_NO_REPORT = 1;
    /** The report has no finding of that name. */
    const int ERROR_NO_SUCH_RULE = 2;
    /** The calling uid has MAX_LISTENERS_PER_UID listeners, or the daemon has no room for more. */
    const int ERROR_TOO_MANY_LISTENERS = 3;
    /** The probe is in the state DISABLED. */
    const int ERROR_PROBE_DISABLED = 4;
    /** The daemon ran out of a resource. The message names it. */
    const int ERROR_INTERNAL = 5;

    /** The most items in a page. A page is cut shorter where its text would strain Binder. */
    const int MAX_PAGE_SIZE = 100;
    /** The most listeners that one uid may have registered. */
    const int MAX_LISTENERS_PER_UID = 8;

    /**
     * Returns the last audit at a glance. It works before the first audit too.
     */
    Summary getSummary();

    /**
     * Returns a page of findings. Throws ERROR_NO_REPORT.
     *
     * @param filter Which findings.
     * @param offset 0, or the nextOffset of the page before.
     * @param limit The most findings wanted; 0 means MAX_PAGE_SIZE.
     */
    FindingPage getFindings(in FindingFilter filter, int offset, int limit);

    /**
     * Returns one finding. Throws ERROR_NO_REPORT and ERROR_NO_SUCH_RULE.
     *
     * @param rule The rule's name.
     */
    Finding getFinding(@utf8InCpp String rule);

    /**
     * Returns the whole report as UTF-8, in a sealed file of the caller's own that is positioned
     * at its start. The caller closes it. Throws ERROR_NO_REPORT and ERROR_INTERNAL.
     *
     * @param format The report's form.
     */
    ParcelFileDescriptor openReport(ReportFormat format);

    /**
     * Asks for an audit that starts after this call, and returns at once. Requests are coalesced,
     * and rate-limited by uid except for root and shell.
     */
    RequestResult refresh();

    /**
     * Returns a page of the changes of verdict.
     *
     * @param afterSequence Only changes with a greater sequence number; 0 for all.
     * @param limit The most changes wanted; 0 means MAX_PAGE_SIZE.
     */
    HistoryPage getHistory(long afterSequence, int limit);

    /**
     * Adds a listener until it is unregistered or its process dies. Adding it again does nothing.
     * Throws ERROR_TOO_MANY_LISTENERS, and EX_ILLEGAL_ARGUMENT if it cannot be called back.
     *
     * @param listener The listener.
     */
    void registerListener(IConformanceListener listener);

    /**
     * Removes a listener that this uid added. Any other is ignored.
     *
     * @param listener The listener.
     */
    void unregisterListener(IConformanceListener listener);

    /**
     * Starts a probe, and returns at once; an audit follows it. This needs the right to probe,
     * and is coalesced and rate-limited like refresh(). Throws ERROR_PROBE_DISABLED.
     *
     * @param probe Which probe.
     */
    RequestResult startProbe(Probe probe);

    /**
     * Returns where a probe stands.
     *
     * @param probe Which probe.
     */
    ProbeStatus getProbeStatus(Probe probe);

    /**
     * As refresh(), for a relay: the request counts against the uid that it names, which must have
     * the right itself. The caller needs org.conformanced.permission.RELAY. Since version 2.
     *
     * @param uid The app that asked the relay.
     */
    RequestResult refreshFor(int uid);

    /**
     * As startProbe(), for a relay, on the terms of refreshFor(). Since version 2.
     *
     * @param probe Which probe.
     * @param uid The app that asked the relay.
     */
    RequestResult startProbeFor(Probe probe, int uid);
}
