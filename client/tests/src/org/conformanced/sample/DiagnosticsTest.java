// SPDX-License-Identifier: Apache-2.0

package org.conformanced.sample;

import static org.conformanced.client.ConformanceClient.PERMISSION_READ_REPORT;
import static org.conformanced.client.ConformanceClient.PERMISSION_RUN_PROBE;
import static org.junit.Assert.assertEquals;

import org.conformanced.Probe;
import org.conformanced.ProbeState;
import org.conformanced.Verdict;
import org.conformanced.client.FakeApp;
import org.conformanced.client.FakeDaemon;
import org.conformanced.client.FakeDevice;
import org.junit.Test;

import java.util.List;
import java.util.concurrent.BlockingQueue;
import java.util.concurrent.LinkedBlockingQueue;

/** The sample, through the public factory and the relay. The test's thread is its worker. */
public final class DiagnosticsTest {
    private final FakeDevice mDevice = new FakeDevice();
    private final FakeDaemon mDaemon = mDevice.startDaemon();
    private final BlockingQueue<Runnable> mWork = new LinkedBlockingQueue<>();
    private String mOutput;

    @Test(timeout = 60_000)
    public void itBindsListsTheFailsListensAndStartsAProbe() throws Exception {
        FakeApp app = mDevice.install(PERMISSION_READ_REPORT, PERMISSION_RUN_PROBE);
        mDaemon.probes.get(Probe.SENSORS).state = ProbeState.NOT_RUN;
        mDaemon.addFinding("passes", Verdict.PASS);
        try (Diagnostics sample = start(app)) {
            assertEquals("No check failed", next());
            sample.probeSensors();
            assertEquals("Measuring", next());

            mDaemon.addFinding("sensor-top-rate", Verdict.FAIL).fix = "Mend the HAL.";
            mDaemon.completeAudit();
            assertEquals("Failed checks:\nsensor-top-rate: Mend the HAL.", next());
            mDaemon.finishProbe(Probe.SENSORS);
            assertEquals("The probe has finished", next());
        }
        assertEquals(List.of(), app.connections);
    }

    @Test(timeout = 60_000)
    public void withoutThePermissionItSaysSo() throws Exception {
        Diagnostics sample = start(mDevice.install());
        assertEquals("DENIED: this app does not hold " + PERMISSION_READ_REPORT, next());
        sample.close();
    }

    private Diagnostics start(FakeApp app) {
        app.calls();
        return new Diagnostics(app, mWork::add, text -> mOutput = text);
    }

    private String next() throws InterruptedException {
        mWork.take().run();
        return mOutput;
    }
}
