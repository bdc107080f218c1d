// SPDX-License-Identifier: Apache-2.0

package org.conformanced;

/**
 * An active measurement, made in a short-lived child process.
 * A later version of the interface may add values.
 */
@VintfStability
@Backing(type="int")
enum Probe {
    /** Subscribes to sensors for a few seconds and times their events (CDD 7.3). */
    SENSORS = 0,
    /** Times reads and writes of a scratch file in the daemon's folder (CDD 8.2). */
    STORAGE = 1,
}
