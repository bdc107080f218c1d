// SPDX-License-Identifier: Apache-2.0

package org.conformanced.client;

import static org.junit.Assert.assertEquals;
import static org.junit.Assert.assertThrows;

import android.os.ServiceManager;
import android.os.ServiceSpecificException;

import org.conformanced.FindingFilter;
import org.conformanced.Probe;
import org.conformanced.ReportFormat;
import org.conformanced.Summary;
import org.conformanced.Verdict;
import org.conformanced.client.ConformanceException.Reason;
import org.junit.Test;
import org.junit.function.ThrowingRunnable;

import java.io.ByteArrayOutputStream;
import java.io.IOException;
import java.io.OutputStream;
import java.util.List;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.stream.Collectors;

/** Queries: paging, errors, and the daemon's death. */
public final class ConformanceClientTest {
    private final FakeDevice mDevice = new FakeDevice();
    private final FakeDaemon mDaemon = mDevice.startDaemon();
    private final ConformanceClient mClient = mDevice.client;

    @Test
    public void findingsAreJoinedOverPages() throws Exception {
        addFindings(mDaemon, "a", "b", "c", "d", "e");
        assertEquals(List.of("a", "b", "c", "d", "e"), rules(new FindingFilter()));
    }

    @Test
    public void theFilterAppliesToEveryPage() throws Exception {
        addFindings(mDaemon, "a", "b");
        mDaemon.addFinding("passes", Verdict.PASS);
        addFindings(mDaemon, "c");
        FindingFilter filter = new FindingFilter();
        filter.verdicts = new int[] {Verdict.FAIL};
        assertEquals(List.of("a", "b", "c"), rules(filter));
    }

    @Test
    public void findingsNeverMixTwoAudits() throws Exception {
        addFindings(mDaemon, "a", "b", "c");
        atCall(2, () -> {
            mDaemon.findings.clear();
            addFindings(mDaemon, "x", "y", "z");
            mDaemon.auditNumber++;
        });
        assertEquals(List.of("x", "y", "z"), rules(new FindingFilter()));
    }

    @Test
    public void noFindingIsSkippedWhenAnAuditIsAmended() throws Exception {
        addFindings(mDaemon, "a", "b", "c");
        atCall(2, () -> mDaemon.findings.remove(0));
        assertEquals(List.of("b", "c"), rules(new FindingFilter()));
    }

    @Test
    public void findingsNeverMixTwoDaemonsWithTheSameAuditNumber() throws Exception {
        addFindings(mDaemon, "a", "b", "c");
        atCall(2, () -> {
            mDaemon.die();
            addFindings(mDevice.startDaemon(), "x", "y", "z");
        });
        assertEquals(List.of("x", "y", "z"), rules(new FindingFilter()));
    }

    @Test
    public void aReportThatNeverSettlesIsAnError() {
        addFindings(mDaemon, "a", "b", "c");
        mDaemon.beforeCall = () -> mDaemon.auditNumber++;
        assertFails(Reason.INTERNAL, () -> rules(new FindingFilter()));
    }

    @Test
    public void historyIsJoinedOverPages() throws Exception {
        List.of("a", "b", "c", "d", "e", "f").forEach(mDaemon::record);
        assertEquals(mDaemon.history.subList(1, 6), mClient.getHistory(1));
        assertEquals(List.of(), mClient.getHistory(6));
    }

    @Test
    public void aLongReportIsCopiedWholeAndItsFileClosed() throws Exception {
        mDaemon.textReport = "≥ 128 MiB\n".repeat(5000);
        ByteArrayOutputStream output = new ByteArrayOutputStream();
        mClient.writeReport(ReportFormat.TEXT, output);
        assertEquals(mDaemon.textReport, output.toString("UTF-8"));
        assertEquals(0, mDaemon.openFiles.get());
    }

    @Test
    public void theReportsFileIsClosedWhenTheOutputFails() throws Exception {
        OutputStream closed = OutputStream.nullOutputStream();
        closed.close();
        assertThrows(IOException.class, () -> mClient.writeReport(ReportFormat.JSON, closed));
        assertEquals(0, mDaemon.openFiles.get());
    }

    @Test
    public void theDaemonIsLookedUpOnceForManyCalls() throws Exception {
        mClient.refresh();
        assertEquals(Probe.STORAGE, mClient.getProbeStatus(Probe.STORAGE).probe);
        assertEquals(1, mDevice.lookups.size());
    }

    @Test
    public void aCallFailsWhileTheDaemonIsDownAndWorksOnceItIsBack() throws Exception {
        mClient.getSummary();
        mDaemon.die();
        assertFails(Reason.UNAVAILABLE, mClient::getSummary);
        mDevice.startDaemon().fingerprint = "second";
        assertEquals("second", mClient.getSummary().fingerprint);
    }

    @Test
    public void errorsGetTheirReasons() {
        assertFails(Reason.NO_SUCH_RULE, () -> mClient.getFinding("absent"));
        assertFails(Reason.PROBE_DISABLED, () -> mClient.startProbe(Probe.SENSORS));
        mDaemon.auditNumber = 0;
        assertFails(Reason.NO_REPORT, () -> mClient.getFinding("absent"));
        mDaemon.beforeCall = () -> {
            throw new SecurityException("uid 10123");
        };
        assertFails(Reason.DENIED, mClient::getSummary);
        mDaemon.beforeCall = () -> {
            throw new ServiceSpecificException(99, "from a later version");
        };
        assertFails(Reason.INTERNAL, mClient::getSummary);
    }

    @Test
    public void thePublicConstructorFindsTheDaemonByItsName() throws Exception {
        ServiceManager.addService("conformance", mDaemon);
        CompletableFuture<Summary> connected = new CompletableFuture<>();
        Subscription subscription =
                new ConformanceClient().listen(Runnable::run, new ConformanceListener() {
                    @Override
                    public void onConnected(Summary summary) {
                        connected.complete(summary);
                    }
                });
        assertEquals("acme/one", connected.get(1, TimeUnit.MINUTES).fingerprint);
        subscription.close();
    }

    private void atCall(int number, Runnable action) {
        AtomicInteger calls = new AtomicInteger();
        mDaemon.beforeCall = () -> {
            if (calls.incrementAndGet() == number) {
                action.run();
            }
        };
    }

    private List<String> rules(FindingFilter filter) throws ConformanceException {
        return mClient.getFindings(filter).stream().map(f -> f.rule).collect(Collectors.toList());
    }

    private static void addFindings(FakeDaemon daemon, String... rules) {
        for (String rule : rules) {
            daemon.addFinding(rule, Verdict.FAIL);
        }
    }

    private static void assertFails(Reason reason, ThrowingRunnable call) {
        assertEquals(reason, assertThrows(ConformanceException.class, call).getReason());
    }
}
