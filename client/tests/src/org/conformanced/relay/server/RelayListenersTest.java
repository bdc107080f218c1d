// SPDX-License-Identifier: Apache-2.0

package org.conformanced.relay.server;

import static org.conformanced.IConformanceService.MAX_LISTENERS_PER_UID;
import static org.conformanced.client.ConformanceClient.PERMISSION_READ_REPORT;
import static org.junit.Assert.assertEquals;
import static org.junit.Assert.assertThrows;

import android.os.DeadObjectException;
import android.os.RemoteException;

import org.conformanced.Change;
import org.conformanced.IConformanceListener;
import org.conformanced.IConformanceService;
import org.conformanced.Probe;
import org.conformanced.ProbeStatus;
import org.conformanced.Summary;
import org.conformanced.client.FakeApp;
import org.conformanced.client.FakeDaemon;
import org.conformanced.client.FakeDevice;
import org.conformanced.relay.IDaemonWatcher;
import org.junit.Before;
import org.junit.Test;

import java.util.ArrayList;
import java.util.List;

/** The apps' listeners behind the relay's one. */
public final class RelayListenersTest {
    private final FakeDevice mDevice = new FakeDevice();
    private final FakeDaemon mDaemon = mDevice.startDaemon();
    private final FakeApp mApp = mDevice.install(PERMISSION_READ_REPORT);
    private final FakeApp mOther = mDevice.install(PERMISSION_READ_REPORT);
    private IConformanceService mService;

    @Before
    public void setUp() throws Exception {
        mApp.calls();
        mService = IConformanceService.Stub.asInterface(mDevice.relay.getService());
    }

    @Test
    public void everyListenerHearsEveryCallOnce() throws Exception {
        Listener first = register(mApp);
        mService.registerListener(first);
        Listener second = register(mOther);
        mDaemon.completeAudit(mDaemon.record("a"));
        mDaemon.finishProbe(Probe.STORAGE);
        assertEquals(List.of("a", "audit", "probe 1"), first.mHeard);
        assertEquals(first.mHeard, second.mHeard);
    }

    @Test
    public void anAppAtItsCapLeavesRoomForOthersAndForSettings() throws Exception {
        for (int i = 0; i < MAX_LISTENERS_PER_UID; i++) {
            register(mApp);
        }
        assertEquals("conformanced error 3: this uid has 8 listeners already",
                assertThrows(IllegalStateException.class, () -> register(mApp)).getMessage());
        register(mOther);
        assertEquals(1, mDaemon.listeners.size());
    }

    @Test
    public void anAppRemovesAndWatchesOnlyItsOwnListeners() throws Exception {
        Listener listener = register(mApp);
        mOther.calls();
        mService.unregisterListener(listener);
        assertEquals(List.of("conformanced has restarted"), watch(listener));
        mDaemon.completeAudit();
        assertEquals(List.of("audit"), listener.mHeard);
    }

    @Test
    public void aDeadClientIsDroppedAndTheLastTakesTheRelaysListenerAlong() throws Exception {
        Listener dying = register(mApp);
        Listener leaving = register(mOther);
        dying.die();
        mDaemon.completeAudit();
        assertEquals(List.of(), dying.mHeard);
        assertEquals(List.of("audit"), leaving.mHeard);
        mService.unregisterListener(leaving);
        assertEquals(List.of(), leaving.deathRecipients);
        assertEquals(List.of(), mDaemon.listeners);
    }

    @Test
    public void aListenerThatIsDeadAlreadyCostsNobodyElseAnything() throws Exception {
        Listener dead = new Listener();
        dead.die();
        assertThrows(IllegalArgumentException.class, () -> mService.registerListener(dead));
        assertEquals(List.of(), mDaemon.listeners);
        assertEquals(mService.asBinder(), mDevice.relay.getService());
    }

    @Test
    public void aFullBufferCostsOneListenerOneCall() throws Exception {
        Listener full = register(mApp);
        Listener other = register(mOther);
        full.mIsFull = true;
        mDaemon.completeAudit();
        full.mIsFull = false;
        mDaemon.completeAudit();
        assertEquals(List.of("audit"), full.mHeard);
        assertEquals(List.of("audit", "audit"), other.mHeard);
    }

    @Test
    public void aDaemonWithNoRoomLeavesNoListenerThatWouldHearNothing() throws Exception {
        for (int i = 0; i < MAX_LISTENERS_PER_UID; i++) {
            mDaemon.registerListener(new Listener());
        }
        assertThrows(IllegalStateException.class, () -> register(mApp));
        mDaemon.listeners.clear();
        register(mApp);
        assertEquals(1, mDaemon.listeners.size());
    }

    @Test
    public void theDaemonsDeathIsToldOnceAndEndsItsService() throws Exception {
        Listener listener = register(mApp);
        List<String> told = watch(listener);
        mDaemon.die();
        mDevice.startDaemon();
        assertThrows(IllegalStateException.class, () -> register(mApp));
        assertEquals(List.of("conformanced died"), told);
        assertEquals(List.of(), listener.deathRecipients);
    }

    @Test
    public void aStoppedRelayHoldsNothingOfTheDaemons() throws Exception {
        register(mApp);
        mDevice.stopRelay();
        assertEquals(List.of(), mDaemon.listeners);
        assertEquals(List.of(), mDaemon.deathRecipients);
        assertThrows(IllegalStateException.class, mDevice.relay::getService);
    }

    private Listener register(FakeApp app) throws RemoteException {
        app.calls();
        Listener listener = new Listener();
        mService.registerListener(listener);
        return listener;
    }

    private List<String> watch(Listener listener) throws RemoteException {
        List<String> told = new ArrayList<>();
        mDevice.relay.watch(listener, new IDaemonWatcher.Stub() {
            @Override
            public void onDaemonLost(String reason) {
                told.add(reason);
            }
        });
        return told;
    }

    private static final class Listener extends IConformanceListener.Stub {
        private final List<String> mHeard = new ArrayList<>();
        private boolean mIsFull;

        @Override
        public void onVerdictsChanged(Change[] changes) {
            mHeard.add(changes[0].rule);
        }

        @Override
        public void onAuditCompleted(Summary summary) throws RemoteException {
            if (mIsFull) {
                // Android throws this at any small transaction that fails.
                throw new DeadObjectException();
            }
            mHeard.add("audit");
        }

        @Override
        public void onProbeFinished(ProbeStatus status) {
            mHeard.add("probe " + status.probe);
        }

        @Override
        public int getInterfaceVersion() {
            return VERSION;
        }

        @Override
        public String getInterfaceHash() {
            return HASH;
        }
    }
}
