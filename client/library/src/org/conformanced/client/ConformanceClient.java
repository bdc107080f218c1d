// SPDX-License-Identifier: Apache-2.0

package org.conformanced.client;

import android.os.IBinder;
import android.os.ParcelFileDescriptor;
import android.os.ServiceManager;

import org.conformanced.Change;
import org.conformanced.Finding;
import org.conformanced.FindingFilter;
import org.conformanced.IConformanceService;
import org.conformanced.ProbeStatus;
import org.conformanced.RequestResult;
import org.conformanced.Summary;

import java.io.IOException;
import java.io.InputStream;
import java.io.OutputStream;
import java.util.List;
import java.util.Objects;
import java.util.concurrent.Executor;
import java.util.function.Supplier;

/**
 * Queries conformanced, and listens to it.
 *
 * <p>A client connects at its first call, and again after the daemon has died. It is safe on any
 * thread and needs no closing. No call waits for an audit or for the daemon to start, but all
 * except {@link #listen} are Binder calls, so keep them off the main thread.
 */
public final class ConformanceClient {
    /** Lets an app read results, listen and refresh. */
    public static final String PERMISSION_READ_REPORT = "org.conformanced.permission.READ_REPORT";

    /** Lets an app that may read results start a probe. */
    public static final String PERMISSION_RUN_PROBE = "org.conformanced.permission.RUN_PROBE";

    private static final String SERVICE_NAME = "conformance";
    private static final int COPY_BUFFER_BYTES = 8192;

    private final Connection mConnection;
    private final Scheduler mScheduler;

    /** Makes a client of this device's daemon. */
    public ConformanceClient() {
        this(() -> ServiceManager.checkService(SERVICE_NAME), Scheduler.onOwnThread());
    }

    ConformanceClient(Supplier<IBinder> lookup, Scheduler scheduler) {
        mConnection = new Connection(lookup);
        mScheduler = scheduler;
    }

    /** Returns the last audit at a glance. Its auditNumber is 0 until the first one ends. */
    public Summary getSummary() throws ConformanceException {
        return mConnection.call(IConformanceService::getSummary);
    }

    /** Returns the findings that match, all from one audit. A new FindingFilter matches all. */
    public List<Finding> getFindings(FindingFilter filter) throws ConformanceException {
        Objects.requireNonNull(filter, "filter");
        return mConnection.call(service -> Pages.findings(service, filter));
    }

    /** Returns the finding of one rule, such as "app-heap-size". */
    public Finding getFinding(String rule) throws ConformanceException {
        Objects.requireNonNull(rule, "rule");
        return mConnection.call(service -> service.getFinding(rule));
    }

    /** Returns the changes of verdict after a sequence number (0 for all), oldest first. */
    public List<Change> getHistory(long afterSequence) throws ConformanceException {
        return mConnection.call(service -> Pages.history(service, afterSequence));
    }

    /** Writes the whole report as UTF-8, in a {@link org.conformanced.ReportFormat}. */
    public void writeReport(int format, OutputStream output)
            throws ConformanceException, IOException {
        ParcelFileDescriptor report = mConnection.call(service -> service.openReport(format));
        try (InputStream input = new ParcelFileDescriptor.AutoCloseInputStream(report)) {
            byte[] buffer = new byte[COPY_BUFFER_BYTES];
            for (int count = input.read(buffer); count >= 0; count = input.read(buffer)) {
                output.write(buffer, 0, count);
            }
        }
    }

    /** Asks for an audit, and returns at once. The result says if the request was throttled. */
    public RequestResult refresh() throws ConformanceException {
        return mConnection.call(IConformanceService::refresh);
    }

    /** Starts a {@link org.conformanced.Probe}. This needs {@link #PERMISSION_RUN_PROBE}. */
    public RequestResult startProbe(int probe) throws ConformanceException {
        return mConnection.call(service -> service.startProbe(probe));
    }

    /** Returns where a {@link org.conformanced.Probe} stands. */
    public ProbeStatus getProbeStatus(int probe) throws ConformanceException {
        return mConnection.call(service -> service.getProbeStatus(probe));
    }

    /**
     * Calls the listener on the executor until the subscription is closed. This works while the
     * daemon is down too. Calls keep their order if the executor does.
     */
    public Subscription listen(Executor executor, ConformanceListener listener) {
        Subscription subscription = new Subscription(
                mConnection,
                mScheduler,
                Objects.requireNonNull(executor, "executor"),
                Objects.requireNonNull(listener, "listener"));
        subscription.start();
        return subscription;
    }
}
