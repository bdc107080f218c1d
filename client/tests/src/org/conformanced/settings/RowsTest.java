// SPDX-License-Identifier: Apache-2.0

package org.conformanced.settings;

import static org.junit.Assert.assertEquals;

import org.conformanced.Finding;
import org.conformanced.Verdict;
import org.conformanced.client.FakeDaemon;
import org.conformanced.client.FakeDevice;
import org.junit.Test;

import java.util.List;
import java.util.stream.Collectors;

/** What the two pages list. */
public final class RowsTest {
    private static final int SUMMARY_ROWS = 3;

    private final FakeDevice mDevice = new FakeDevice();
    private final FakeDaemon mDaemon = mDevice.startDaemon();
    private final Strings mStrings = new EnglishStrings();

    @Test
    public void theSummaryComesFirstAndThenTheWorstFindings() throws Exception {
        mDaemon.addFinding("passes", Verdict.PASS);
        mDaemon.addFinding("elsewhere", Verdict.NOT_APPLICABLE);
        mDaemon.addFinding("fails", Verdict.FAIL);
        mDaemon.addFinding("warns", Verdict.WARN);
        mDaemon.addFinding("fails too", Verdict.FAIL);
        List<Row> rows = report();
        assertEquals(List.of("Failed checks: 2", "This device", "What this does not show",
                "# Fail: 2", "fails", "fails too", "# Warning: 1", "warns", "# Pass: 1", "passes"),
                titles(rows));
        assertEquals("Warning: 1\nWaived: 0\nUnknown: 0\nPass: 1\nNot applicable: 1",
                rows.get(0).text());
        assertEquals("Android 14, judged by the Android 12 definition\nAudited at 1000\nacme/one",
                rows.get(1).text());
    }

    @Test
    public void aFailShowsItsFixAndATapShowsTheRest() throws Exception {
        Finding finding = mDaemon.addFinding("app-heap-size", Verdict.FAIL);
        finding.requirements = new String[] {"3.7/C-0-1", "3.7/C-0-2"};
        finding.partial = true;
        finding.observed = "96 MiB, 100%s <b>";
        finding.expected = "128 MiB";
        finding.fix = "Raise it.";
        finding.evidence = new String[] {"one", "two"};
        finding.cts = "HeapTest";
        Row row = report().get(SUMMARY_ROWS + 1);
        assertEquals("Observed: 96 MiB, 100%s <b>\nExpected: 128 MiB\nFix: Raise it.", row.text());
        assertEquals(String.join("\n\n", "Verdict: Fail",
                "Requirement, checked in part: 3.7/C-0-1, 3.7/C-0-2",
                "Observed: 96 MiB, 100%s <b>", "Expected: 128 MiB", "Fix: Raise it.",
                "Evidence: one\ntwo", "CTS test: HeapTest", "Rule: app-heap-size"), row.details());
    }

    @Test
    public void aWaivedFindingStaysVisibleWithItsReason() throws Exception {
        Finding finding = mDaemon.addFinding("waived", Verdict.WAIVED);
        finding.fix = "Mend it.";
        finding.waiverReason = "prototype";
        List<Row> rows = report();
        assertEquals("No check failed", rows.get(0).title());
        assertEquals("Waived because: prototype", rows.get(SUMMARY_ROWS + 1).text());
    }

    @Test
    public void noEvidenceIsNotShownAsSuccess() throws Exception {
        mDaemon.addFinding("unseen", Verdict.UNKNOWN);
        assertEquals("Nothing could be checked", report().get(0).title());
    }

    @Test
    public void aFailedAuditShowsItsCause() throws Exception {
        mDaemon.auditError = "no release";
        assertEquals(List.of("This device could not be audited"), titles(report()));
        assertEquals("no release", report().get(0).text());
    }

    @Test
    public void aBadConfigurationIsShownUnderTheHeadline() throws Exception {
        mDaemon.configError = "line 3: unknown key";
        assertEquals("line 3: unknown key", report().get(1).text());
    }

    @Test
    public void historyIsNewestFirstUnderEachBuildWhateverTheClockSaid() throws Exception {
        mDaemon.record("a").timeMillis = 900;
        mDaemon.fingerprint = "acme/two";
        mDaemon.record("b").timeMillis = 800;
        mDaemon.record("c").toVerdict = 99;
        List<Row> rows = history();
        assertEquals(List.of("# acme/two", "c", "b", "# acme/one", "a"), titles(rows));
        assertEquals("From Pass to Unknown\nat 0", rows.get(1).text());
        assertEquals("From Pass to Fail\nat 800", rows.get(2).text());
    }

    @Test
    public void anEmptyHistorySaysSo() throws Exception {
        assertEquals(List.of("No verdict has changed"), titles(history()));
    }

    @Test
    public void aLongHistoryShowsItsEndAndSaysSo() throws Exception {
        for (int i = 1; i <= HistoryRows.MAX_CHANGES; i++) {
            mDaemon.record("rule " + i);
        }
        assertEquals(List.of("rule 1"), tailOfHistory());
        mDaemon.record("one more");
        assertEquals(List.of("rule 2", "Older changes are not shown"), tailOfHistory());
    }

    private List<String> tailOfHistory() throws Exception {
        List<String> titles = titles(history());
        return titles.subList(HistoryRows.MAX_CHANGES, titles.size());
    }

    private List<Row> report() throws Exception {
        return new ReportRows(mStrings).load(mDevice.client);
    }

    private List<Row> history() throws Exception {
        return new HistoryRows(mStrings).load(mDevice.client);
    }

    private static List<String> titles(List<Row> rows) {
        return rows.stream()
                .map(row -> (row.isHeading() ? "# " : "") + row.title())
                .collect(Collectors.toList());
    }
}
