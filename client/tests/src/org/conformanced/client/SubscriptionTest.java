// SPDX-License-Identifier: Apache-2.0

package org.conformanced.client;

import static org.junit.Assert.assertEquals;
import static org.junit.Assert.assertTrue;

import org.conformanced.Change;
import org.conformanced.IConformanceListener;
import org.conformanced.IConformanceService;
import org.conformanced.Probe;
import org.conformanced.ProbeStatus;
import org.conformanced.Summary;
import org.junit.Test;

import java.util.ArrayList;
import java.util.List;
import java.util.stream.Collectors;

/** Listening: order, gaps, reconnection and closing. */
public final class SubscriptionTest {
    private final FakeDevice mDevice = new FakeDevice();
    private final List<String> mHeard = new ArrayList<>();
    private final ConformanceListener mListener = new ConformanceListener() {
        @Override
        public void onConnected(Summary summary) {
            mHeard.add("connected");
        }

        @Override
        public void onDisconnected(ConformanceException cause) {
            mHeard.add(cause.getReason().name());
        }

        @Override
        public void onVerdictsChanged(List<Change> changes) {
            mHeard.add(changes.stream().map(c -> c.rule).collect(Collectors.joining("+")));
        }

        @Override
        public void onAuditCompleted(Summary summary) {
            mHeard.add("audit " + summary.auditNumber);
        }

        @Override
        public void onProbeFinished(ProbeStatus status) {
            mHeard.add("probe " + status.probe);
        }
    };

    @Test
    public void eventsArriveInOrderAndOldHistoryDoesNot() throws Exception {
        FakeDaemon daemon = mDevice.startDaemon();
        daemon.record("old");
        listen();
        daemon.completeAudit(daemon.record("a"), daemon.record("b"));
        daemon.listeners.get(0).onProbeFinished(daemon.getProbeStatus(Probe.STORAGE));
        assertHeard("connected", "a+b", "audit 2", "probe 1");
        assertTrue("nothing polls while connected", mDevice.isIdle());
    }

    @Test
    public void aGapBeforeAChangeIsFilledWithoutRepeats() throws Exception {
        FakeDaemon daemon = mDevice.startDaemon();
        listen();
        daemon.record("missed");
        daemon.completeAudit(daemon.record("a"));
        daemon.completeAudit(daemon.record("b"));
        assertHeard("connected", "missed+a+b", "audit 2", "audit 3");
    }

    @Test
    public void aGapBeforeASummaryIsFilled() throws Exception {
        FakeDaemon daemon = mDevice.startDaemon();
        listen();
        daemon.record("missed");
        daemon.completeAudit();
        assertHeard("connected", "missed", "audit 2");
    }

    @Test
    public void changesMadeBeforeAReconnectionArrive() throws Exception {
        FakeDaemon first = mDevice.startDaemon();
        listen();
        first.completeAudit(first.record("a"));
        first.die();
        assertHeard("connected", "a", "audit 2", "UNAVAILABLE");

        FakeDaemon second = mDevice.startDaemon();
        List.of("b", "c", "d").forEach(second::record);
        mDevice.advance(1_000);
        second.completeAudit(second.record("e"));
        assertHeard("connected", "b+c+d", "e", "audit 2");
    }

    @Test
    public void aHistoryThatStartedAgainIsReadFromItsStart() {
        FakeDaemon first = mDevice.startDaemon();
        List.of("a", "b", "c").forEach(first::record);
        listen();
        first.die();
        FakeDaemon second = mDevice.startDaemon();
        second.history.clear();
        second.record("new");
        mDevice.advance(1_000);
        assertHeard("connected", "UNAVAILABLE", "connected", "new");
    }

    @Test
    public void aLateCallFromADeadDaemonIsIgnored() throws Exception {
        FakeDaemon first = mDevice.startDaemon();
        listen();
        IConformanceListener stale = first.listeners.get(0);
        Summary summary = first.getSummary();
        first.die();
        stale.onAuditCompleted(summary);
        assertHeard("connected", "UNAVAILABLE");
    }

    @Test
    public void aDeathWhileAGapIsFilledLosesNothing() throws Exception {
        FakeDaemon first = mDevice.startDaemon();
        listen();
        first.record("missed");
        first.completeAudit(first.record("a"));
        first.die();
        FakeDaemon second = mDevice.startDaemon();
        mDevice.advance(60_000);
        assertHeard("connected", "UNAVAILABLE", "connected", "missed+a");
        assertEquals(1, second.listeners.size());
    }

    @Test
    public void retriesSlowDownAndAreReportedOnce() {
        listen();
        mDevice.advance(100_000);
        assertEquals(List.of(0L, 1_000L, 3_000L, 7_000L, 15_000L, 31_000L, 61_000L, 91_000L),
                mDevice.lookups);
        assertHeard("UNAVAILABLE");
    }

    @Test
    public void aConnectionResetsTheWait() {
        listen();
        mDevice.advance(100_000);
        FakeDaemon daemon = mDevice.startDaemon();
        mDevice.advance(30_000);
        daemon.die();
        mDevice.startDaemon();
        mDevice.advance(1_000);
        assertHeard("UNAVAILABLE", "connected", "UNAVAILABLE", "connected");
    }

    @Test
    public void aRefusalIsRetriedAndLeavesNoDeathLink() {
        FakeDaemon daemon = mDevice.startDaemon();
        daemon.beforeCall = () -> {
            throw new SecurityException("the permission service is down");
        };
        listen();
        assertEquals(List.of(), daemon.deathRecipients);
        daemon.beforeCall = () -> {};
        mDevice.advance(1_000);
        assertHeard("DENIED", "connected");
    }

    @Test
    public void aListenerPastTheCapWaitsForAFreePlace() {
        mDevice.startDaemon();
        Subscription other = null;
        for (int i = 0; i < IConformanceService.MAX_LISTENERS_PER_UID; i++) {
            other = mDevice.client.listen(Runnable::run, new ConformanceListener() {});
        }
        listen();
        other.close();
        mDevice.advance(1_000);
        assertHeard("TOO_MANY_LISTENERS", "connected");
    }

    @Test
    public void closingUnregistersAndDropsWhatIsQueued() throws Exception {
        FakeDaemon daemon = mDevice.startDaemon();
        List<Runnable> queued = new ArrayList<>();
        Subscription subscription = mDevice.client.listen(queued::add, mListener);
        mDevice.settle();
        daemon.completeAudit();
        subscription.close();
        subscription.close();
        mDevice.settle();
        queued.forEach(Runnable::run);
        assertHeard();
        assertEquals(List.of(), daemon.listeners);
        assertEquals(List.of(), daemon.deathRecipients);
    }

    @Test
    public void closingEndsTheRetries() {
        listen().close();
        mDevice.advance(100_000);
        assertEquals(List.of(0L), mDevice.lookups);
        assertTrue(mDevice.isIdle());
    }

    private Subscription listen() {
        Subscription subscription = mDevice.client.listen(Runnable::run, mListener);
        mDevice.settle();
        return subscription;
    }

    private void assertHeard(String... events) {
        mDevice.settle();
        assertEquals(List.of(events), mHeard);
        mHeard.clear();
    }
}
