// SPDX-License-Identifier: Apache-2.0

package org.conformanced.settings;

import static org.junit.Assert.assertEquals;

import org.conformanced.Finding;
import org.conformanced.Probe;
import org.conformanced.ProbeState;
import org.conformanced.ProbeStatus;
import org.conformanced.Verdict;
import org.conformanced.client.FakeDaemon;
import org.conformanced.client.FakeDevice;
import org.junit.Test;

import java.util.List;
import java.util.stream.Collectors;

/** What the two pages list. */
public final class RowsTest {
    private static final int SUMMARY_ROWS = 6;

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
                "# Probes", "Sensor timing", "Storage speed",
                "# Fail: 2", "fails", "fails too", "# Warning: 1", "warns", "# Pass: 1", "passes"),
                titles(rows));
        assertEquals("Warning: 1\nWaived: 0\nUnknown: 0\nPass: 1\nNot applicable: 1",
                rows.get(0).text());
        assertEquals("Android 14, judged as Android 12\nAudited at 1000\nacme/one",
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
    public void aFindingSaysOnWhoseWordItJudges() throws Exception {
        Finding finding = mDaemon.addFinding("a", Verdict.WARN);
        finding.authority = "vsr";
        String line = "Authority: Vendor requirements (VSR), not the CDD";
        assertEquals(line, report().get(SUMMARY_ROWS + 1).text());
        finding.verdict = Verdict.PASS;
        finding.authority = "later";
        assertEquals("Verdict: Pass\n\nAuthority: later\n\nRule: a",
                report().get(SUMMARY_ROWS + 1).details());
    }

    @Test
    public void unknownsAreGroupedByNeedOrElseByWhatWasObserved() throws Exception {
        addUnknown("a", "no dump", "");
        addUnknown("b", "no write speed", "run the storage probe");
        addUnknown("c", "no kernel", "");
        addUnknown("d", "no read speed", "run the storage probe");
        addUnknown("e", "no kernel", "");
        List<Row> rows = report();
        rows = rows.subList(SUMMARY_ROWS, rows.size());
        assertEquals(List.of("# Unknown: 5", "# To decide: run the storage probe (2)", "b", "d",
                "# no kernel (2)", "c", "e", "# no dump (1)", "a"), titles(rows));
        assertEquals("Observed: no write speed", rows.get(2).text());
        assertEquals("", rows.get(5).text());
    }

    @Test
    public void aProbeCanBeStartedUnlessItRunsOrIsDisabled() throws Exception {
        assertEquals("Not available: it is off", sensors(ProbeState.DISABLED).text());
        assertEquals("Could not measure at 0: it is off\nTap to try again.",
                sensors(ProbeState.FAILED).text());
        for (int state = ProbeState.NOT_RUN; state <= ProbeState.DISABLED; state++) {
            boolean idle = state != ProbeState.RUNNING && state != ProbeState.DISABLED;
            assertEquals(idle, sensors(state).isStartable());
        }
    }

    @Test
    public void progressIsShownOnlyWhereTheDaemonGivesIt() throws Exception {
        assertEquals("Running…", sensors(ProbeState.RUNNING).text());
        assertEquals(Row.UNKNOWN_PERCENT, sensors(ProbeState.RUNNING).percent());
        ProbeStatus status = mDaemon.probes.get(Probe.SENSORS);
        status.limitMillis = 180_000;
        status.elapsedMillis = 45_000;
        assertEquals(25, sensors(ProbeState.RUNNING).percent());
        status.elapsedMillis = 181_000;
        assertEquals(Row.UNKNOWN_PERCENT, sensors(ProbeState.RUNNING).percent());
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

    private void addUnknown(String rule, String observed, String need) {
        Finding finding = mDaemon.addFinding(rule, Verdict.UNKNOWN);
        finding.observed = observed;
        finding.need = need;
    }

    private Row sensors(int state) throws Exception {
        mDaemon.probes.get(Probe.SENSORS).state = state;
        return new ProbeRows(mStrings).load(mDevice.client).get(1);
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
