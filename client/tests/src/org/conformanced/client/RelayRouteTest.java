// SPDX-License-Identifier: Apache-2.0

package org.conformanced.client;

import static org.conformanced.client.ConformanceClient.PERMISSION_READ_REPORT;
import static org.conformanced.client.ConformanceClient.PERMISSION_RUN_PROBE;
import static org.junit.Assert.assertEquals;
import static org.junit.Assert.assertThrows;

import android.os.Binder;
import android.os.DeadObjectException;
import android.os.IBinder;
import android.os.RemoteException;
import android.os.ServiceSpecificException;

import org.conformanced.Change;
import org.conformanced.FindingFilter;
import org.conformanced.Probe;
import org.conformanced.Summary;
import org.conformanced.Verdict;
import org.conformanced.client.ConformanceException.Reason;
import org.conformanced.relay.IConformanceRelay;
import org.conformanced.relay.IDaemonWatcher;
import org.junit.Test;
import org.junit.function.ThrowingRunnable;

import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.FutureTask;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.stream.Collectors;

/** The client through the relay: binding, errors, and the death of either process. */
public final class RelayRouteTest implements ConformanceListener {
    private static final String SWITCHED_OFF =
            "conformanced is switched off (persist.conformanced.disabled)";

    private final FakeDevice mDevice = new FakeDevice();
    private final FakeDaemon mDaemon = mDevice.startDaemon();
    private final FakeApp mApp = mDevice.install(PERMISSION_READ_REPORT, PERMISSION_RUN_PROBE);
    private final ConformanceClient mClient = mApp.calls();
    private final List<String> mHeard = new ArrayList<>();

    @Override
    public void onConnected(Summary summary) {
        mHeard.add("connected");
    }

    @Override
    public void onDisconnected(ConformanceException cause) {
        mHeard.add(cause.getMessage());
    }

    @Override
    public void onVerdictsChanged(List<Change> changes) {
        changes.forEach(change -> mHeard.add(change.rule));
    }

    @Test
    public void bothRoutesGiveTheSameAnswers() throws Exception {
        for (String rule : List.of("a", "b", "c")) {
            mDaemon.addFinding(rule, Verdict.FAIL);
            mDaemon.record(rule);
        }
        for (ConformanceClient client : List.of(mDevice.client, mClient)) {
            assertEquals(3, client.getSummary().failCount);
            assertEquals(mDaemon.findings, client.getFindings(new FindingFilter()));
            assertEquals(mDaemon.findings.get(1), client.getFinding("b"));
            assertEquals(mDaemon.history.subList(1, 3), client.getHistory(1));
            assertEquals(mDaemon.requestResult, client.refresh());
            assertEquals(mDaemon.probes.get(Probe.STORAGE), client.getProbeStatus(Probe.STORAGE));
            assertFails(Reason.NO_SUCH_RULE, "a: b\nc", () -> client.getFinding("a: b\nc"));
            assertFails(Reason.PROBE_DISABLED, "probe 0 is off", () -> client.startProbe(0));
        }
    }

    @Test
    public void errorsThatTheLibraryDoesNotKnowAreNotLost() {
        mDaemon.beforeCall = () -> {
            throw new ServiceSpecificException(99, null);
        };
        assertFails(Reason.INTERNAL, "", mClient::getSummary);
        mDaemon.beforeCall = () -> {
            throw new IllegalArgumentException("the sequence is negative");
        };
        assertThrows(IllegalArgumentException.class, () -> mClient.getHistory(-1));
    }

    @Test
    public void itBindsAtTheFirstCallAndUntilClosed() throws Exception {
        assertEquals(0, mApp.connections.size());
        mClient.getSummary();
        listen();
        assertEquals(1, mApp.connections.size());
        mClient.close();
        mClient.close();
        listen();
        assertHeard("connected");
        assertEquals(List.of(), mApp.connections);
        assertEquals(List.of(), mDaemon.listeners);
        assertEquals(true, mDevice.isIdle());
        assertFails(Reason.UNAVAILABLE, "this client is closed", mClient::getSummary);
    }

    @Test
    public void aBindingThatFailsSaysWhyAndIsGivenBack() {
        mApp.permissions.clear();
        assertFails(Reason.DENIED, "this app does not hold " + PERMISSION_READ_REPORT,
                mClient::getSummary);
        mDevice.isRelayDisabled = true;
        assertFails(Reason.UNAVAILABLE, "org.conformanced.settings is disabled, or has no relay",
                mClient::getSummary);
        assertEquals(List.of(), mApp.connections);
    }

    @Test
    public void anInstalledAppCannotPoseAsTheRelay() {
        String absent = "this device's image does not include org.conformanced.settings";
        mDevice.platformApp.flags = 0;
        assertFails(Reason.UNAVAILABLE, absent, mClient::getSummary);
        mDevice.platformApp = null;
        assertFails(Reason.UNAVAILABLE, absent, mClient::getSummary);
    }

    @Test
    public void aRelayThatNeverStartsIsAnError() {
        mDevice.relay.die();
        assertFails(Reason.UNAVAILABLE, "the relay in org.conformanced.settings did not start",
                mClient::getSummary);
    }

    @Test(timeout = 60_000)
    public void aCallWaitsWhileTheRelaysProcessStarts() throws Exception {
        mDevice.relay.die();
        ConformanceClient client =
                new ConformanceClient(new RelayRoute(mApp, 60_000), Scheduler.onOwnThread());
        FutureTask<Summary> call = new FutureTask<>(client::getSummary);
        Thread caller = new Thread(call);
        caller.start();
        while (caller.getState() != Thread.State.TIMED_WAITING) {
            Thread.sleep(1);
        }
        mDevice.startRelay();
        assertEquals("acme/one", call.get(1, TimeUnit.MINUTES).fingerprint);
    }

    @Test
    public void aRelayThatDiedUnnoticedIsWaitedFor() throws Exception {
        mDevice.relay = new IConformanceRelay.Stub() {
            @Override
            public IBinder getService() throws RemoteException {
                dieSilently();
                mDevice.startRelay();
                throw new DeadObjectException();
            }

            @Override
            public void watch(IBinder listener, IDaemonWatcher watcher) {}
        };
        assertEquals("acme/one", mClient.getSummary().fingerprint);
    }

    @Test
    public void aDeadDaemonAndOneThatIsSwitchedOffAreToldApart() throws Exception {
        mClient.getSummary();
        mDaemon.dieSilently();
        assertFails(Reason.UNAVAILABLE, "conformanced is not running", mClient::getSummary);
        mDevice.isSwitchedOff = true;
        assertFails(Reason.UNAVAILABLE, SWITCHED_OFF, mClient::getSummary);
        mDevice.isSwitchedOff = false;
        mDevice.startDaemon().fingerprint = "second";
        assertEquals("second", mClient.getSummary().fingerprint);
    }

    @Test
    public void findingsNeverMixTwoDaemonsWithTheSameAuditNumber() throws Exception {
        List.of("a", "b", "c").forEach(rule -> mDaemon.addFinding(rule, Verdict.FAIL));
        AtomicInteger calls = new AtomicInteger();
        mDaemon.beforeCall = () -> {
            if (calls.incrementAndGet() == 2) {
                mDaemon.die();
                FakeDaemon next = mDevice.startDaemon();
                List.of("x", "y", "z").forEach(rule -> next.addFinding(rule, Verdict.FAIL));
            }
        };
        assertEquals("xyz", mClient.getFindings(new FindingFilter()).stream()
                .map(finding -> finding.rule).collect(Collectors.joining()));
    }

    @Test
    public void aListenerHearsOfTheOffSwitchAndThenOfWhatItMissed() throws Exception {
        listen();
        mDaemon.completeAudit(mDaemon.record("a"));
        assertHeard("connected", "a");
        mDevice.isSwitchedOff = true;
        mDaemon.die();
        assertHeard(SWITCHED_OFF);

        mDevice.isSwitchedOff = false;
        FakeDaemon next = mDevice.startDaemon();
        next.record("missed");
        mDevice.advance(1_000);
        next.completeAudit(next.record("b"));
        assertHeard("connected", "missed", "b");
    }

    @Test
    public void aListenerOutlivesAForceStopOfTheRelay() throws Exception {
        listen();
        Binder service = (Binder) mDevice.relay.getService();
        mDevice.stopRelay();
        service.die();
        List.copyOf(mApp.connections).forEach(connection -> connection.onBindingDied(null));
        assertHeard("connected", "the relay has stopped");
        assertEquals(List.of(), mApp.connections);

        mDaemon.record("missed");
        mDevice.startRelay();
        mDevice.advance(1_000);
        assertHeard("connected", "missed");
        assertEquals(1, mApp.connections.size());
    }

    private void listen() {
        mClient.listen(Runnable::run, this);
        mDevice.settle();
    }

    private void assertHeard(String... expected) {
        mDevice.settle();
        assertEquals(List.of(expected), mHeard);
        mHeard.clear();
    }

    private static void assertFails(Reason reason, String message, ThrowingRunnable call) {
        ConformanceException failure = assertThrows(ConformanceException.class, call);
        assertEquals(reason + " " + message, failure.getReason() + " " + failure.getMessage());
    }
}
