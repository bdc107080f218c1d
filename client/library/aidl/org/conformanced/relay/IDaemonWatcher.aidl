// SPDX-License-Identifier: Apache-2.0

package org.conformanced.relay;

/** Stands in for a death notice, which Binder sends only to the relay. */
oneway interface IDaemonWatcher {
    /** The listener is no longer registered. The reason is for people, in English. */
    void onDaemonLost(String reason);
}
