// SPDX-License-Identifier: Apache-2.0

package org.conformanced.client;

import android.os.DeadObjectException;
import android.os.RemoteException;

import org.conformanced.IConformanceService;
import org.conformanced.client.ConformanceException.Reason;

/** Finds the daemon, finds it again after it dies, and translates its errors. */
final class Connection {
    /** Work that is done against one life of the daemon. */
    interface Call<T> {
        T on(IConformanceService service) throws RemoteException, ConformanceException;
    }

    /** Work that makes Binder calls. */
    interface Transactions<T> {
        T run() throws RemoteException, ConformanceException;
    }

    private final Route mRoute;
    private volatile IConformanceService mService;
    private volatile boolean mClosed;

    Connection(Route route) {
        mRoute = route;
    }

    Route route() {
        return mRoute;
    }

    /** Makes the call. If the daemon has died, makes it once more, on the daemon's successor. */
    <T> T call(Call<T> call) throws ConformanceException {
        IConformanceService service = service();
        try {
            return callOn(service, call);
        } catch (ConformanceException e) {
            if (!(e.getCause() instanceof DeadObjectException)) {
                throw e;
            }
            mService = null;
            return callOn(service(), call);
        }
    }

    /** Makes the call on this life of the daemon only. */
    <T> T callOn(IConformanceService service, Call<T> call) throws ConformanceException {
        return attempt(mRoute, () -> call.on(service));
    }

    boolean isClosed() {
        return mClosed;
    }

    void close() {
        mClosed = true;
        mRoute.close();
    }

    /** Does the work, and translates what the route throws. */
    static <T> T attempt(Route route, Transactions<T> work) throws ConformanceException {
        try {
            return work.run();
        } catch (DeadObjectException e) {
            throw died(e);
        } catch (RemoteException e) {
            throw new ConformanceException(Reason.INTERNAL, "the call failed: " + e, e);
        } catch (SecurityException e) {
            throw new ConformanceException(Reason.DENIED, e.getMessage(), e);
        } catch (RuntimeException e) {
            throw route.translate(e).orElseThrow(() -> e);
        }
    }

    static ConformanceException died(Throwable cause) {
        return new ConformanceException(Reason.UNAVAILABLE, "conformanced died", cause);
    }

    static ConformanceException closed() {
        return new ConformanceException(Reason.UNAVAILABLE, "this client is closed", null);
    }

    private IConformanceService service() throws ConformanceException {
        if (mClosed) {
            throw closed();
        }
        IConformanceService service = mService;
        if (service == null) {
            service = mRoute.find();
            mService = service;
        }
        return service;
    }
}
