// SPDX-License-Identifier: Apache-2.0

package org.conformanced.relay.server;

import static org.conformanced.client.ConformanceClient.PERMISSION_READ_REPORT;
import static org.junit.Assert.assertEquals;
import static org.junit.Assert.assertNotSame;
import static org.junit.Assert.assertThrows;

import android.os.ParcelFileDescriptor;

import org.conformanced.IConformanceService;
import org.conformanced.ReportFormat;
import org.conformanced.client.ConformanceException;
import org.conformanced.client.ConformanceException.Reason;
import org.conformanced.client.FakeApp;
import org.conformanced.client.FakeDaemon;
import org.conformanced.client.FakeDevice;
import org.junit.Before;
import org.junit.Rule;
import org.junit.Test;
import org.junit.rules.Timeout;

import java.io.ByteArrayOutputStream;
import java.io.IOException;
import java.io.InputStream;
import java.util.ArrayList;
import java.util.List;

/** Reports on their way through the relay's pipes, which here are the kernel's too. */
public final class RelayReportsTest {
    @Rule
    public final Timeout timeout = Timeout.seconds(60);

    private final FakeDevice mDevice = new FakeDevice();
    private final FakeDaemon mDaemon = mDevice.startDaemon();
    private final FakeApp mApp = mDevice.install(PERMISSION_READ_REPORT);

    @Before
    public void setUp() {
        mDaemon.textReport = "≥ 128 MiB\n".repeat(100_000);
    }

    @Test
    public void aReportLargerThanAPipeArrivesWholeAsOftenAsItIsAsked() throws Exception {
        for (int i = 0; i <= ReportPipes.MAX_PER_UID; i++) {
            assertEquals(mDaemon.textReport, read(mApp));
        }
        assertEquals(0, mDaemon.openFiles.get());
    }

    @Test
    public void theDaemonsDescriptorNeverReachesTheApp() throws Exception {
        try (ParcelFileDescriptor report = open(mApp)) {
            assertNotSame(mDaemon.lastFile, report);
        }
    }

    @Test
    public void anAppThatDoesNotReadHoldsUpOnlyItselfAndOnlyUntilItCloses() throws Exception {
        List<ParcelFileDescriptor> unread = new ArrayList<>();
        for (int i = 0; i < ReportPipes.MAX_PER_UID; i++) {
            unread.add(open(mApp));
        }
        assertEquals("this uid has 4 reports open that it has not read",
                assertThrows(ConformanceException.class, () -> read(mApp)).getMessage());
        assertEquals(mDaemon.textReport, read(mDevice.install(PERMISSION_READ_REPORT)));

        for (ParcelFileDescriptor report : unread) {
            report.close();
        }
        for (Thread thread : Thread.getAllStackTraces().keySet()) {
            if (thread.getName().equals("conformance-report")) {
                thread.join();
            }
        }
        assertEquals(0, mDaemon.openFiles.get());
        assertEquals(mDaemon.textReport, read(mApp));
    }

    @Test
    public void aRefusedReportUsesUpNothing() {
        mDaemon.auditNumber = 0;
        for (int i = 0; i <= ReportPipes.MAX_PER_UID; i++) {
            assertEquals(Reason.NO_REPORT,
                    assertThrows(ConformanceException.class, () -> read(mApp)).getReason());
        }
    }

    @Test
    public void aReportThatIsCutShortIsAnErrorAndNotAShortReport() throws Exception {
        InputStream broken = InputStream.nullInputStream();
        broken.close();
        ParcelFileDescriptor pipe =
                new ReportPipes().open(mApp.uid, () -> new ParcelFileDescriptor(broken));
        try (InputStream input = new ParcelFileDescriptor.AutoCloseInputStream(pipe)) {
            assertThrows(IOException.class, input::readAllBytes);
        }
    }

    private ParcelFileDescriptor open(FakeApp app) throws Exception {
        app.calls();
        return IConformanceService.Stub.asInterface(mDevice.relay.getService())
                .openReport(ReportFormat.TEXT);
    }

    private static String read(FakeApp app) throws Exception {
        ByteArrayOutputStream output = new ByteArrayOutputStream();
        app.calls().writeReport(ReportFormat.TEXT, output);
        return output.toString("UTF-8");
    }
}
