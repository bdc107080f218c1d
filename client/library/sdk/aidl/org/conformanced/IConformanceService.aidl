// SPDX-License-Identifier: Apache-2.0
// Written by scripts/packaging/sdk_aidl.py from aidl/, which has the documentation.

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

interface IConformanceService {
    const int ERROR_NO_REPORT = 1;
    const int ERROR_NO_SUCH_RULE = 2;
    const int ERROR_TOO_MANY_LISTENERS = 3;
    const int ERROR_PROBE_DISABLED = 4;
    const int ERROR_INTERNAL = 5;
    const int MAX_PAGE_SIZE = 100;
    const int MAX_LISTENERS_PER_UID = 8;
    Summary getSummary();
    FindingPage getFindings(in FindingFilter filter, int offset, int limit);
    Finding getFinding(@utf8InCpp String rule);
    ParcelFileDescriptor openReport(ReportFormat format);
    RequestResult refresh();
    HistoryPage getHistory(long afterSequence, int limit);
    void registerListener(IConformanceListener listener);
    void unregisterListener(IConformanceListener listener);
    RequestResult startProbe(Probe probe);
    ProbeStatus getProbeStatus(Probe probe);
    RequestResult refreshFor(int uid);
    RequestResult startProbeFor(Probe probe, int uid);
}
