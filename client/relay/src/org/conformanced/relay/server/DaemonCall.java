// SPDX-License-Identifier: Apache-2.0

package org.conformanced.relay.server;

import android.os.RemoteException;

import java.io.IOException;

/** Work that calls the daemon. */
interface DaemonCall<T> {
    T make() throws RemoteException, IOException;
}
