// SPDX-License-Identifier: Apache-2.0

package org.conformanced.client;

import android.content.Context;
import android.os.ParcelFileDescriptor;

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
import java.util.Set;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.Executor;

/**
 * Queries conformanced, and listens to it.
 *
 * <p>A client connects at its first call, and again after the daemon has died. It is safe on any
 * thread. No call waits for an audit or for the daemon to start, but the queries are Binder calls,
 * and can wait for the relay's process, so keep them off the main thread.
 */
public final class ConformanceClient implements AutoCloseable {
    /** Lets an app read results, listen and refresh. */
    public static final String PERMISSION_READ_REPORT = "org.conformanced.permission.READ_REPORT";

    /** Lets an app that may read results start a probe. */
    public static final String PERMISSION_RUN_PROBE = "org.conformanced.permission.RUN_PROBE";

    private static final int COPY_BUFFER_BYTES = 8192;

    private final Connection mConnection;
    private final Scheduler mScheduler;
    private final Set<Subscription> mSubscriptions = ConcurrentHashMap.newKeySet();

    /**
     * Makes a client that calls the daemon directly, and needs no closing. The app must be built
     * against the platform, and SELinux must admit it.
     *
     * @throws UnsupportedOperationException in the SDK's library, which has only {@link #bind}
     */
    public ConformanceClient() {
        this(DirectRoute.open(), Scheduler.onOwnThread());
    }

    ConformanceClient(Route route, Scheduler scheduler) {
        mConnection = new Connection(route);
        mScheduler = scheduler;
    }

    /**
     * Makes a client that goes through the relay, as any app with the permission can. It binds at
     * its first call, and keeps the relay's process alive until it is closed.
     */
    public static ConformanceClient bind(Context context) {
        // The application's context outlives a screen. It is null early in a process's life.
        Context application = context.getApplicationContext();
        Route route = new RelayRoute(
                application != null ? application : context, RelayRoute.BIND_TIMEOUT_MILLIS);
        return new ConformanceClient(route, Scheduler.onOwnThread());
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
                Objects.requireNonNull(listener, "listener"),
                mSubscriptions::remove);
        mSubscriptions.add(subscription);
        if (mConnection.isClosed()) {
            subscription.close();
        } else {
            subscription.start();
        }
        return subscription;
    }

    /** Closes the subscriptions, and unbinds. Every later query fails as UNAVAILABLE. */
    @Override
    public void close() {
        mConnection.close();
        mSubscriptions.forEach(Subscription::close);
    }
}
