// SPDX-License-Identifier: Apache-2.0

package org.conformanced.relay.server;

import android.os.IBinder;
import android.os.RemoteException;

import org.conformanced.IConformanceService;
import org.conformanced.relay.IConformanceRelay;
import org.conformanced.relay.IDaemonWatcher;
import org.conformanced.relay.RelayProtocol;

import java.util.Objects;

/** Serves the daemon to apps that SELinux, or the public SDK, keeps from looking it up. */
public final class Relay extends IConformanceRelay.Stub {
    /** What the relay needs of Android. */
    public interface Platform {
        /** Returns the daemon's binder, or null while it is not running. */
        IBinder findDaemon();

        /** Returns whether the off switch is set. */
        boolean isSwitchedOff();

        /** Returns whether an app holds a permission. */
        boolean holds(String permission, int pid, int uid);
    }

    private final Platform mPlatform;
    private final Callers mCallers;
    private final ReportPipes mReports = new ReportPipes();

    // Guarded by this.
    private Session mSession;
    private boolean mClosed;

    /** Makes a relay, which does not look for the daemon until an app asks for it. */
    public Relay(Platform platform) {
        mPlatform = platform;
        mCallers = new Callers(platform);
    }

    @Override
    public IBinder getService() {
        mCallers.requireReader();
        return session().asBinder();
    }

    @Override
    public void watch(IBinder listener, IDaemonWatcher watcher) {
        int uid = mCallers.requireReader();
        Objects.requireNonNull(watcher, "watcher");
        session().watch(uid, listener, watcher);
    }

    /** Drops every listener, and serves no more calls. */
    public synchronized void close() {
        mClosed = true;
        if (mSession != null) {
            mSession.end("the relay has stopped");
        }
    }

    private synchronized Session session() {
        if (mClosed) {
            throw unavailable("the relay has stopped");
        }
        if (mSession == null || mSession.hasEnded()) {
            IBinder daemon = mPlatform.findDaemon();
            if (daemon == null) {
                throw unavailable(explain("conformanced is not running"));
            }
            try {
                mSession = Session.open(IConformanceService.Stub.asInterface(daemon), mCallers,
                        mReports, () -> explain("conformanced died"));
            } catch (RemoteException e) {
                throw unavailable(explain("conformanced died"));
            }
        }
        return mSession;
    }

    private String explain(String otherwise) {
        return mPlatform.isSwitchedOff()
                ? "conformanced is switched off (persist.conformanced.disabled)" : otherwise;
    }

    private static IllegalStateException unavailable(String reason) {
        return RelayProtocol.encodeError(RelayProtocol.ERROR_UNAVAILABLE, reason);
    }
}
