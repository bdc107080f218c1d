// SPDX-License-Identifier: Apache-2.0

package org.conformanced.relay.server;

import static org.conformanced.client.ConformanceClient.PERMISSION_READ_REPORT;
import static org.conformanced.client.ConformanceClient.PERMISSION_RUN_PROBE;
import static org.junit.Assert.assertEquals;
import static org.junit.Assert.assertThrows;

import org.conformanced.IConformanceService;
import org.conformanced.Probe;
import org.conformanced.ProbeState;
import org.conformanced.RequestStatus;
import org.conformanced.client.FakeApp;
import org.conformanced.client.FakeDaemon;
import org.conformanced.client.FakeDevice;
import org.junit.Before;
import org.junit.Test;

import java.lang.reflect.Array;
import java.lang.reflect.InvocationTargetException;
import java.lang.reflect.Method;
import java.util.Arrays;
import java.util.List;
import java.util.Set;

/** The relay gives an app nothing that the app has no right to, and no share but its own. */
public final class RelayAccessTest {
    private static final Set<String> OPEN_TO_ALL =
            Set.of("asBinder", "getInterfaceVersion", "getInterfaceHash");

    private final FakeDevice mDevice = new FakeDevice();
    private final FakeDaemon mDaemon = mDevice.startDaemon();
    private final FakeApp mReader = mDevice.install(PERMISSION_READ_REPORT);
    private final FakeApp mProber = mDevice.install(PERMISSION_READ_REPORT, PERMISSION_RUN_PROBE);
    private IConformanceService mService;

    @Before
    public void setUp() throws Exception {
        mDaemon.probes.values().forEach(status -> status.state = ProbeState.NOT_RUN);
        mProber.calls();
        mService = IConformanceService.Stub.asInterface(mDevice.relay.getService());
    }

    @Test
    public void aBinderThatWasHandedOnServesNoMethodToAnAppThatMayNotRead() {
        mDaemon.beforeCall = () -> {
            throw new AssertionError("the call reached the daemon");
        };
        for (FakeApp app : List.of(mDevice.install(), mDevice.install(PERMISSION_RUN_PROBE),
                mDevice.install("android.permission.DUMP"))) {
            app.calls();
            assertThrows(SecurityException.class, mDevice.relay::getService);
            assertThrows(SecurityException.class, () -> mDevice.relay.watch(null, null));
            for (Method method : IConformanceService.class.getDeclaredMethods()) {
                if (!OPEN_TO_ALL.contains(method.getName())) {
                    assertRefused(method);
                }
            }
        }
    }

    @Test
    public void aReaderReadsAndRefreshesButDoesNotProbe() throws Exception {
        mReader.calls();
        assertEquals("acme/one", mService.getSummary().fingerprint);
        assertEquals(RequestStatus.ACCEPTED, mService.refresh().status);
        SecurityException refusal =
                assertThrows(SecurityException.class, () -> mService.startProbe(Probe.STORAGE));
        assertEquals("uid " + mReader.uid + " needs " + PERMISSION_RUN_PROBE, refusal.getMessage());
        assertEquals(ProbeState.NOT_RUN, mService.getProbeStatus(Probe.STORAGE).state);
    }

    @Test
    public void aRevocationHoldsFromTheNextCall() throws Exception {
        mService.getSummary();
        mProber.permissions.clear();
        assertThrows(SecurityException.class, mService::getSummary);
    }

    @Test
    public void everyRequestCountsAgainstTheAppThatMadeIt() throws Exception {
        mService.startProbe(Probe.SENSORS);
        mService.refresh();
        mReader.calls();
        mService.refresh();
        assertEquals(List.of(mProber.uid, mProber.uid, mReader.uid), mDaemon.charged);
    }

    @Test
    public void noAppCanNameAnother() {
        assertThrows(SecurityException.class, () -> mService.refreshFor(mReader.uid));
        assertThrows(SecurityException.class, () -> mService.startProbeFor(0, mReader.uid));
    }

    @Test
    public void aDaemonOfVersionOneIsStillServedAndCallersAreStillChecked() throws Exception {
        mDaemon.version = 1;
        mService.refresh();
        mService.startProbe(Probe.SENSORS);
        mReader.calls();
        assertThrows(SecurityException.class, () -> mService.startProbe(Probe.STORAGE));
        assertEquals(List.of(FakeDaemon.OWN_CALLER, FakeDaemon.OWN_CALLER), mDaemon.charged);
    }

    private void assertRefused(Method method) {
        Object[] zeroes = Arrays.stream(method.getParameterTypes())
                .map(type -> Array.get(Array.newInstance(type, 1), 0)).toArray();
        Throwable thrown = assertThrows(method.getName(), InvocationTargetException.class,
                () -> method.invoke(mService, zeroes)).getCause();
        assertEquals(method.getName(), SecurityException.class, thrown.getClass());
    }
}
