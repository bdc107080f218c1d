// SPDX-License-Identifier: Apache-2.0

package org.conformanced.client;

import android.os.IBinder;
import android.os.ServiceManager;
import android.os.ServiceSpecificException;

import org.conformanced.IConformanceService;
import org.conformanced.client.ConformanceException.Reason;

import java.util.Optional;
import java.util.function.Supplier;

/** Looks the daemon up in ServiceManager, which only an app built against the platform can. */
final class DirectRoute implements Route {
    private static final String SERVICE_NAME = "conformance";

    private final Supplier<IBinder> mLookup;

    /** The lookup returns null while the daemon is not running. */
    DirectRoute(Supplier<IBinder> lookup) {
        mLookup = lookup;
    }

    static Route open() {
        return new DirectRoute(() -> ServiceManager.checkService(SERVICE_NAME));
    }

    @Override
    public IConformanceService find() throws ConformanceException {
        IBinder binder = mLookup.get();
        if (binder == null) {
            throw new ConformanceException(Reason.UNAVAILABLE, "conformanced is not running", null);
        }
        return IConformanceService.Stub.asInterface(binder);
    }

    @Override
    public Optional<ConformanceException> translate(RuntimeException error) {
        if (!(error instanceof ServiceSpecificException)) {
            return Optional.empty();
        }
        int code = ((ServiceSpecificException) error).errorCode;
        return Optional.of(ConformanceException.fromCode(code, error.getMessage(), error));
    }
}
