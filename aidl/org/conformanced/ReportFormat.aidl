// SPDX-License-Identifier: Apache-2.0

package org.conformanced;

/**
 * The form of a whole report.
 * A later version of the interface may add values.
 */
@VintfStability
@Backing(type="int")
enum ReportFormat {
    /** What `dumpsys conformance --json` prints. */
    JSON = 0,
    /** What `dumpsys conformance --all` prints. */
    TEXT = 1,
}
