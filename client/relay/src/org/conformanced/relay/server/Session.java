// SPDX-License-Identifier: Apache-2.0

package org.conformanced.relay.server;

import android.os.DeadObjectException;
import android.os.IBinder;
import android.os.ParcelFileDescriptor;
import android.os.RemoteException;
import android.os.ServiceSpecificException;

import org.conformanced.Finding;
import org.conformanced.FindingFilter;
import org.conformanced.FindingPage;
import org.conformanced.HistoryPage;
import org.conformanced.IConformanceListener;
import org.conformanced.IConformanceService;
import org.conformanced.ProbeStatus;
import org.conformanced.RequestResult;
import org.conformanced.Summary;
import org.conformanced.relay.IDaemonWatcher;
import org.conformanced.relay.RelayProtocol;

import java.io.IOException;
import java.util.Objects;
import java.util.concurrent.atomic.AtomicReference;
import java.util.function.Supplier;

/**
 * One life of the daemon, as apps see it: checks the caller, forwards, and maps errors. It never
 * moves on to the next life, so that a client cannot join the pages of two.
 */
final class Session extends IConformanceService.Stub implements IBinder.DeathRecipient {
    /** From this version on, the daemon throttles the uid that the relay names. */
    private static final int NAMES_CALLERS = 2;

    private final IConformanceService mDaemon;
    private final Callers mCallers;
    private final ReportPipes mReports;
    private final Supplier<String> mCauseOfDeath;
    private final Listeners mListeners;
    /** Null while the session lasts. */
    private final AtomicReference<String> mEndReason = new AtomicReference<>();

    private Session(IConformanceService daemon, Callers callers, ReportPipes reports,
            Supplier<String> causeOfDeath) {
        mDaemon = daemon;
        mCallers = callers;
        mReports = reports;
        mCauseOfDeath = causeOfDeath;
        mListeners = new Listeners(daemon);
    }

    static Session open(IConformanceService daemon, Callers callers, ReportPipes reports,
            Supplier<String> causeOfDeath) throws RemoteException {
        Session session = new Session(daemon, callers, reports, causeOfDeath);
        daemon.asBinder().linkToDeath(session, 0);
        return session;
    }

    boolean hasEnded() {
        return mEndReason.get() != null;
    }

    void end(String reason) {
        if (mEndReason.compareAndSet(null, reason)) {
            mDaemon.asBinder().unlinkToDeath(this, 0);
            mListeners.close(reason);
        }
    }

    void watch(int uid, IBinder listener, IDaemonWatcher watcher) {
        mListeners.watch(uid, listener, watcher);
    }

    @Override
    public void binderDied() {
        end(mCauseOfDeath.get());
    }

    @Override
    public Summary getSummary() {
        mCallers.requireReader();
        return forward(mDaemon::getSummary);
    }

    @Override
    public FindingPage getFindings(FindingFilter filter, int offset, int limit) {
        mCallers.requireReader();
        return forward(() -> mDaemon.getFindings(filter, offset, limit));
    }

    @Override
    public Finding getFinding(String rule) {
        mCallers.requireReader();
        return forward(() -> mDaemon.getFinding(rule));
    }

    @Override
    public ParcelFileDescriptor openReport(int format) {
        int uid = mCallers.requireReader();
        return forward(() -> mReports.open(uid, () -> mDaemon.openReport(format)));
    }

    @Override
    public RequestResult refresh() {
        int uid = mCallers.requireReader();
        return forward(() -> takesCallers() ? mDaemon.refreshFor(uid) : mDaemon.refresh());
    }

    @Override
    public HistoryPage getHistory(long afterSequence, int limit) {
        mCallers.requireReader();
        return forward(() -> mDaemon.getHistory(afterSequence, limit));
    }

    @Override
    public void registerListener(IConformanceListener listener) {
        int uid = mCallers.requireReader();
        Objects.requireNonNull(listener, "listener");
        forward(() -> {
            mListeners.add(uid, listener);
            return null;
        });
    }

    @Override
    public void unregisterListener(IConformanceListener listener) {
        int uid = mCallers.requireReader();
        mListeners.remove(uid, Objects.requireNonNull(listener, "listener").asBinder());
    }

    @Override
    public RequestResult startProbe(int probe) {
        int uid = mCallers.requireProber();
        return forward(() ->
                takesCallers() ? mDaemon.startProbeFor(probe, uid) : mDaemon.startProbe(probe));
    }

    @Override
    public ProbeStatus getProbeStatus(int probe) {
        mCallers.requireReader();
        return forward(() -> mDaemon.getProbeStatus(probe));
    }

    @Override
    public RequestResult refreshFor(int uid) {
        throw notForApps();
    }

    @Override
    public RequestResult startProbeFor(int probe, int uid) {
        throw notForApps();
    }

    @Override
    public int getInterfaceVersion() {
        return VERSION;
    }

    @Override
    public String getInterfaceHash() {
        return HASH;
    }

    private boolean takesCallers() throws RemoteException {
        return mDaemon.getInterfaceVersion() >= NAMES_CALLERS;
    }

    /** A checked exception would reach the client as an empty reply. */
    private <T> T forward(DaemonCall<T> call) {
        try {
            if (!hasEnded()) {
                return call.make();
            }
        } catch (DeadObjectException e) {
            binderDied();
        } catch (RemoteException | IOException e) {
            throw RelayProtocol.encodeError(ERROR_INTERNAL, "the relay failed: " + e);
        } catch (ServiceSpecificException e) {
            throw RelayProtocol.encodeError(e.errorCode, e.getMessage());
        }
        throw RelayProtocol.encodeError(RelayProtocol.ERROR_UNAVAILABLE, mEndReason.get());
    }

    private static SecurityException notForApps() {
        return new SecurityException("the relay acts only for the app that calls it");
    }
}
