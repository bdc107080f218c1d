// SPDX-License-Identifier: Apache-2.0

package org.conformanced.relay.server;

import android.os.DeadObjectException;
import android.os.IBinder;
import android.os.RemoteException;

import org.conformanced.Change;
import org.conformanced.IConformanceListener;
import org.conformanced.IConformanceService;
import org.conformanced.ProbeStatus;
import org.conformanced.Summary;
import org.conformanced.relay.IDaemonWatcher;
import org.conformanced.relay.RelayProtocol;

import java.util.List;
import java.util.concurrent.CopyOnWriteArrayList;

/**
 * The apps' listeners. The daemon knows them all as this one, which it has only while there is
 * another behind it. So they take no more of its room than one, and each uid has its own cap here.
 */
final class Listeners extends IConformanceListener.Stub {
    private final IConformanceService mDaemon;
    /** Changed only under this object's lock. */
    private final List<Client> mClients = new CopyOnWriteArrayList<>();
    /** Guarded by this. */
    private boolean mClosed;

    Listeners(IConformanceService daemon) {
        mDaemon = daemon;
    }

    synchronized void add(int uid, IConformanceListener listener) throws RemoteException {
        if (mClosed) {
            throw new DeadObjectException();
        }
        if (find(uid, listener.asBinder()) != null) {
            return;
        }
        int limit = IConformanceService.MAX_LISTENERS_PER_UID;
        if (mClients.stream().filter(client -> client.mUid == uid).count() >= limit) {
            throw RelayProtocol.encodeError(IConformanceService.ERROR_TOO_MANY_LISTENERS,
                    "this uid has " + limit + " listeners already");
        }
        if (mClients.isEmpty()) {
            mDaemon.registerListener(this);
        }
        Client client = new Client(uid, listener);
        try {
            listener.asBinder().linkToDeath(client, 0);
            mClients.add(client);
        } catch (RemoteException e) {
            // Thrown as it is, this would be taken for the daemon's death.
            leaveDaemonIfIdle();
            throw new IllegalArgumentException("the listener cannot be called back", e);
        }
    }

    synchronized void remove(int uid, IBinder listener) {
        Client client = find(uid, listener);
        if (client != null) {
            mClients.remove(client);
            listener.unlinkToDeath(client, 0);
            leaveDaemonIfIdle();
        }
    }

    synchronized void watch(int uid, IBinder listener, IDaemonWatcher watcher) {
        Client client = find(uid, listener);
        if (client == null) {
            send(() -> watcher.onDaemonLost("conformanced has restarted"));
        } else {
            client.mWatcher = watcher;
        }
    }

    /** Drops every listener, and tells its watcher why. */
    synchronized void close(String reason) {
        mClosed = true;
        for (Client client : mClients) {
            remove(client.mUid, client.mListener.asBinder());
            if (client.mWatcher != null) {
                send(() -> client.mWatcher.onDaemonLost(reason));
            }
        }
    }

    @Override
    public void onVerdictsChanged(Change[] changes) {
        mClients.forEach(client -> send(() -> client.mListener.onVerdictsChanged(changes)));
    }

    @Override
    public void onAuditCompleted(Summary summary) {
        mClients.forEach(client -> send(() -> client.mListener.onAuditCompleted(summary)));
    }

    @Override
    public void onProbeFinished(ProbeStatus status) {
        mClients.forEach(client -> send(() -> client.mListener.onProbeFinished(status)));
    }

    @Override
    public int getInterfaceVersion() {
        return VERSION;
    }

    @Override
    public String getInterfaceHash() {
        return HASH;
    }

    private Client find(int uid, IBinder listener) {
        return mClients.stream()
                .filter(client -> client.mUid == uid && client.mListener.asBinder() == listener)
                .findAny().orElse(null);
    }

    private void leaveDaemonIfIdle() {
        if (mClients.isEmpty()) {
            send(() -> mDaemon.unregisterListener(this));
        }
    }

    private static void send(Message message) {
        try {
            message.send();
        } catch (RemoteException | RuntimeException expected) {
            // One peer must not cost the others their call. A dead one is dropped by its death
            // notice, and one whose buffer is full catches up from the history.
        }
    }

    private interface Message {
        void send() throws RemoteException;
    }

    private final class Client implements IBinder.DeathRecipient {
        private final int mUid;
        private final IConformanceListener mListener;
        private IDaemonWatcher mWatcher;

        Client(int uid, IConformanceListener listener) {
            mUid = uid;
            mListener = listener;
        }

        @Override
        public void binderDied() {
            remove(mUid, mListener.asBinder());
        }
    }
}
