// SPDX-License-Identifier: Apache-2.0

package org.conformanced;

/**
 * Where a probe stands.
 * A later version of the interface may add values.
 */
@VintfStability
@Backing(type="int")
enum ProbeState {
    /** It has not run on this build. */
    NOT_RUN = 0,
    /** It is queued or running. */
    RUNNING = 1,
    /** It measured, and the findings of the last audit include the result. */
    SUCCEEDED = 2,
    /** It could not measure. This says nothing of the device's conformance. */
    FAILED = 3,
    /** The configuration switches it off, or the daemon is reading a capture. */
    DISABLED = 4,
}
