// SPDX-License-Identifier: Apache-2.0

package org.conformanced;

/**
 * What became of a request for an audit or a probe.
 * A later version of the interface may add values.
 */
@VintfStability
@Backing(type="int")
enum RequestStatus {
    /** The work is queued. */
    ACCEPTED = 0,
    /** The same work was already waiting, and serves this request too. */
    COALESCED = 1,
    /** This uid has asked too often. Nothing was queued. */
    THROTTLED = 2,
}
