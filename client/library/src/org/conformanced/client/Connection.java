// SPDX-License-Identifier: Apache-2.0

package org.conformanced.client;

import android.os.DeadObjectException;
import android.os.IBinder;
import android.os.RemoteException;
import android.os.ServiceSpecificException;

import org.conformanced.IConformanceService;
import org.conformanced.client.ConformanceException.Reason;

import java.util.function.Supplier;

/** Finds the daemon, finds it again after it dies, and translates its errors. */
final class Connection {
    /** Work that is done against one life of the daemon. */
    interface Call<T> {
        T on(IConformanceService service) throws RemoteException, ConformanceException;
    }

    private final Supplier<IBinder> mLookup;
    private volatile IConformanceService mService;

    /** The lookup returns null while the daemon is not running. */
    Connection(Supplier<IBinder> lookup) {
        mLookup = lookup;
    }

    /** Makes the call. If the daemon has died, makes it once more, on the daemon's successor. */
    <T> T call(Call<T> call) throws ConformanceException {
        try {
            return callOn(service(), call);
        } catch (ConformanceException e) {
            if (!(e.getCause() instanceof DeadObjectException)) {
                throw e;
            }
            mService = null;
            return callOn(service(), call);
        }
    }

    /** Makes the call on this life of the daemon only. */
    static <T> T callOn(IConformanceService service, Call<T> call) throws ConformanceException {
        try {
            return call.on(service);
        } catch (DeadObjectException e) {
            throw died(e);
        } catch (RemoteException e) {
            throw new ConformanceException(Reason.INTERNAL, "the call failed: " + e, e);
        } catch (SecurityException e) {
            throw new ConformanceException(Reason.DENIED, e.getMessage(), e);
        } catch (ServiceSpecificException e) {
            throw ConformanceException.from(e);
        }
    }

    static ConformanceException died(Throwable cause) {
        return new ConformanceException(Reason.UNAVAILABLE, "conformanced died", cause);
    }

    private IConformanceService service() throws ConformanceException {
        IConformanceService service = mService;
        if (service == null) {
            IBinder binder = mLookup.get();
            if (binder == null) {
                throw new ConformanceException(
                        Reason.UNAVAILABLE, "conformanced is not running", null);
            }
            service = IConformanceService.Stub.asInterface(binder);
            mService = service;
        }
        return service;
    }
}
