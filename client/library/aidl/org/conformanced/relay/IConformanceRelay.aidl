// SPDX-License-Identifier: Apache-2.0

package org.conformanced.relay;

import org.conformanced.relay.IDaemonWatcher;

/**
 * What an app gets when it binds to the relay. Apps that were built long before the image speak
 * this, so methods are only ever added, at the end.
 *
 * Every method, here and on the service, needs org.conformanced.permission.READ_REPORT. The public
 * SDK has no service-specific error, so those arrive as RelayProtocol describes.
 */
interface IConformanceRelay {
    /**
     * Returns an IConformanceService that stands for the daemon's present life. Once that has
     * ended, its methods throw ERROR_UNAVAILABLE, as this one does while the daemon is down.
     */
    IBinder getService();

    /**
     * Tells the watcher when the relay drops a listener that this uid registered, or at once if
     * it holds no such listener. A listener has one watcher.
     */
    void watch(IBinder listener, IDaemonWatcher watcher);
}
