// SPDX-License-Identifier: Apache-2.0

package org.conformanced.client;

import android.os.RemoteException;

import org.conformanced.Change;
import org.conformanced.Finding;
import org.conformanced.FindingFilter;
import org.conformanced.FindingPage;
import org.conformanced.HistoryPage;
import org.conformanced.IConformanceService;
import org.conformanced.client.ConformanceException.Reason;

import java.util.ArrayList;
import java.util.Collections;
import java.util.List;

/** Joins the daemon's paged answers. */
final class Pages {
    private static final int MAX_ATTEMPTS = 5;

    private Pages() {}

    /** Returns the findings of one audit, starting again if they change between two pages. */
    static List<Finding> findings(IConformanceService service, FindingFilter filter)
            throws RemoteException, ConformanceException {
        for (int attempt = 0; attempt < MAX_ATTEMPTS; attempt++) {
            List<Finding> findings = new ArrayList<>();
            FindingPage page = service.getFindings(filter, 0, IConformanceService.MAX_PAGE_SIZE);
            long auditNumber = page.auditNumber;
            int total = page.total;
            while (page.auditNumber == auditNumber && page.total == total) {
                Collections.addAll(findings, page.findings);
                if (page.nextOffset < 0) {
                    return findings;
                }
                page = service.getFindings(
                        filter, page.nextOffset, IConformanceService.MAX_PAGE_SIZE);
            }
        }
        throw new ConformanceException(
                Reason.INTERNAL, "the report kept changing while it was read", null);
    }

    /** Returns every change that is kept after a sequence number, oldest first. */
    static List<Change> history(IConformanceService service, long afterSequence)
            throws RemoteException {
        List<Change> changes = new ArrayList<>();
        long after = afterSequence;
        while (true) {
            HistoryPage page = service.getHistory(after, IConformanceService.MAX_PAGE_SIZE);
            Collections.addAll(changes, page.changes);
            if (!page.more || page.changes.length == 0) {
                return changes;
            }
            after = page.changes[page.changes.length - 1].sequence;
        }
    }
}
