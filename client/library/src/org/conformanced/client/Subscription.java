// SPDX-License-Identifier: Apache-2.0

package org.conformanced.client;

import android.os.IBinder;
import android.os.RemoteException;

import org.conformanced.Change;
import org.conformanced.IConformanceService;
import org.conformanced.ProbeStatus;
import org.conformanced.Summary;
import org.conformanced.client.ConformanceException.Reason;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.concurrent.Executor;
import java.util.function.Consumer;

/** Keeps one listener registered through the daemon's deaths, and fills in what it missed. */
public final class Subscription implements AutoCloseable {
    private static final long FIRST_RETRY_MILLIS = 1_000;
    private static final long LONGEST_RETRY_MILLIS = 30_000;
    private static final long NEVER_CONNECTED = -1;

    private final Connection mConnection;
    private final Scheduler mScheduler;
    private final Executor mExecutor;
    private final ConformanceListener mListener;
    private final Consumer<Subscription> mOnClose;
    private volatile boolean mClosed;

    // Only the scheduler's tasks touch these.
    private Registration mRegistration;
    private Reason mReportedFailure;
    private long mRetryMillis = FIRST_RETRY_MILLIS;
    private long mLastSequence = NEVER_CONNECTED;

    Subscription(Connection connection, Scheduler scheduler, Executor executor,
            ConformanceListener listener, Consumer<Subscription> onClose) {
        mConnection = connection;
        mScheduler = scheduler;
        mExecutor = executor;
        mListener = listener;
        mOnClose = onClose;
    }

    /** Stops listening. When called on the listener's executor, no call follows it. */
    @Override
    public void close() {
        mClosed = true;
        mOnClose.accept(this);
        mScheduler.schedule(this::unregister, 0);
    }

    void start() {
        mScheduler.schedule(this::connect, 0);
    }

    private void connect() {
        if (mClosed) {
            return;
        }
        try {
            Summary summary = mConnection.call(this::register);
            mReportedFailure = null;
            mRetryMillis = FIRST_RETRY_MILLIS;
            deliver(() -> mListener.onConnected(summary));
            if (mLastSequence == NEVER_CONNECTED) {
                mLastSequence = summary.lastSequence;
            } else if (summary.lastSequence < mLastSequence) {
                // The history has started again.
                mLastSequence = 0;
            }
            catchUpTo(summary.lastSequence);
        } catch (ConformanceException e) {
            retryAfter(e);
        }
    }

    private Summary register(IConformanceService service)
            throws RemoteException, ConformanceException {
        unregister();
        Registration registration = new Registration(service);
        service.asBinder().linkToDeath(registration, 0);
        mRegistration = registration;
        service.registerListener(registration);
        mConnection.route().watch(registration.asBinder(), registration::onLost);
        return service.getSummary();
    }

    private void unregister() {
        Registration registration = mRegistration;
        if (registration == null) {
            return;
        }
        mRegistration = null;
        registration.mService.asBinder().unlinkToDeath(registration, 0);
        try {
            mConnection.callOn(registration.mService, service -> {
                service.unregisterListener(registration);
                return null;
            });
        } catch (ConformanceException expected) {
            // A dead daemon has no listeners, and one that refuses this app took none from it.
        }
    }

    private void retryAfter(ConformanceException failure) {
        unregister();
        mScheduler.schedule(this::connect, mRetryMillis);
        mRetryMillis = Math.min(2 * mRetryMillis, LONGEST_RETRY_MILLIS);
        if (failure.getReason() != mReportedFailure) {
            mReportedFailure = failure.getReason();
            deliver(() -> mListener.onDisconnected(failure));
        }
    }

    private void catchUpTo(long sequence) throws ConformanceException {
        if (sequence > mLastSequence) {
            deliverUnseen(mConnection.callOn(
                    mRegistration.mService, service -> Pages.history(service, mLastSequence)));
        }
    }

    private void deliverUnseen(List<Change> changes) {
        List<Change> unseen = new ArrayList<>();
        for (Change change : changes) {
            if (change.sequence > mLastSequence) {
                mLastSequence = change.sequence;
                unseen.add(change);
            }
        }
        if (!unseen.isEmpty()) {
            deliver(() -> mListener.onVerdictsChanged(unseen));
        }
    }

    private void deliver(Runnable call) {
        if (mClosed) {
            return;
        }
        mExecutor.execute(() -> {
            if (!mClosed) {
                call.run();
            }
        });
    }

    private interface Event {
        void handle() throws ConformanceException;
    }

    /** The listener as one life of the daemon knows it. It moves events off Binder's threads. */
    private final class Registration extends ListenerStub implements IBinder.DeathRecipient {
        private final IConformanceService mService;

        Registration(IConformanceService service) {
            mService = service;
        }

        @Override
        public void onVerdictsChanged(Change[] changes) {
            post(() -> {
                if (changes.length > 0) {
                    catchUpTo(changes[0].sequence - 1);
                    deliverUnseen(Arrays.asList(changes));
                }
            });
        }

        @Override
        public void onAuditCompleted(Summary summary) {
            post(() -> {
                catchUpTo(summary.lastSequence);
                deliver(() -> mListener.onAuditCompleted(summary));
            });
        }

        @Override
        public void onProbeFinished(ProbeStatus status) {
            post(() -> deliver(() -> mListener.onProbeFinished(status)));
        }

        @Override
        public void binderDied() {
            onLost(Connection.died(null));
        }

        void onLost(ConformanceException cause) {
            post(() -> retryAfter(cause));
        }

        private void post(Event event) {
            mScheduler.schedule(() -> {
                if (mRegistration != this) {
                    return;
                }
                try {
                    event.handle();
                } catch (ConformanceException e) {
                    retryAfter(e);
                }
            }, 0);
        }
    }
}
