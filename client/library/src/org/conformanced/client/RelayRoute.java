// SPDX-License-Identifier: Apache-2.0

package org.conformanced.client;

import android.content.Context;
import android.os.DeadObjectException;
import android.os.IBinder;
import android.os.RemoteException;

import org.conformanced.IConformanceService;
import org.conformanced.client.ConformanceException.Reason;
import org.conformanced.relay.IConformanceRelay;
import org.conformanced.relay.IDaemonWatcher;
import org.conformanced.relay.RelayProtocol;

import java.util.Optional;
import java.util.function.Consumer;

/** Reaches the daemon through the platform app's bound service, with the public SDK alone. */
final class RelayRoute implements Route {
    /** Time for Android to start the relay's process, or to start it again. */
    static final long BIND_TIMEOUT_MILLIS = 10_000;

    private final RelayBinding mBinding;

    RelayRoute(Context context, long bindTimeoutMillis) {
        mBinding = new RelayBinding(context, bindTimeoutMillis);
    }

    @Override
    public IConformanceService find() throws ConformanceException {
        IBinder relay = mBinding.await();
        try {
            return serviceOf(relay);
        } catch (ConformanceException e) {
            if (relay.isBinderAlive()) {
                throw e;
            }
            // The relay died before Android could say so, and is being started again.
            return serviceOf(mBinding.await());
        }
    }

    @Override
    public Optional<ConformanceException> translate(RuntimeException error) {
        return RelayProtocol.decodeError(error, (code, message) ->
                code == RelayProtocol.ERROR_UNAVAILABLE
                        ? lost(message) : ConformanceException.fromCode(code, message, error));
    }

    @Override
    public void watch(IBinder listener, Consumer<ConformanceException> onLost)
            throws RemoteException, ConformanceException {
        IDaemonWatcher watcher = new IDaemonWatcher.Stub() {
            @Override
            public void onDaemonLost(String reason) {
                onLost.accept(lost(reason));
            }
        };
        IConformanceRelay.Stub.asInterface(mBinding.await()).watch(listener, watcher);
    }

    @Override
    public void close() {
        mBinding.close();
    }

    private IConformanceService serviceOf(IBinder binder) throws ConformanceException {
        IConformanceRelay relay = IConformanceRelay.Stub.asInterface(binder);
        return IConformanceService.Stub.asInterface(Connection.attempt(this, relay::getService));
    }

    /** The cause makes a connection look again, as it does when the daemon's own binder dies. */
    private static ConformanceException lost(String reason) {
        return new ConformanceException(Reason.UNAVAILABLE, reason, new DeadObjectException());
    }
}
