// SPDX-License-Identifier: Apache-2.0

package org.conformanced.client;

import android.os.IBinder;
import android.os.RemoteException;

import org.conformanced.IConformanceService;

import java.util.Optional;
import java.util.function.Consumer;

/** A way to the daemon: straight to it, or through the relay. */
interface Route {
    /** Returns the service of the daemon's present life. */
    IConformanceService find() throws ConformanceException;

    /** Returns the daemon's error in the form that this route gives it, if that is what it is. */
    Optional<ConformanceException> translate(RuntimeException error);

    /** Reports the loss of a registered listener, where the service's binder can outlive it. */
    default void watch(IBinder listener, Consumer<ConformanceException> onLost)
            throws RemoteException, ConformanceException {}

    /** Gives up whatever the route holds. */
    default void close() {}
}
