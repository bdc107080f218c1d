// SPDX-License-Identifier: Apache-2.0

package org.conformanced.settings;

import org.conformanced.client.ConformanceClient;
import org.conformanced.client.ConformanceException;

import java.util.List;

/** What one screen lists. */
interface Page {
    /** Asks the daemon, so it is not for the main thread. */
    List<Row> load(ConformanceClient client) throws ConformanceException;

    /** Returns the same rows with those that are running brought up to date, which costs less. */
    default List<Row> advance(ConformanceClient client, List<Row> shown)
            throws ConformanceException {
        return shown;
    }
}
