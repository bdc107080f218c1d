// SPDX-License-Identifier: Apache-2.0

package org.conformanced;

/**
 * What a rule concluded.
 * A later version of the interface may add values.
 */
@VintfStability
@Backing(type="int")
enum Verdict {
    /** Evidence is missing, refused, stale or too thin. */
    UNKNOWN = 0,
    /** The evidence shows that the requirement is met. */
    PASS = 1,
    /** The evidence shows a broken MUST, or what CTS would fail. */
    FAIL = 2,
    /** A missed SHOULD, a deviation that CTS accepts, or a debug build's setting. */
    WARN = 3,
    /** The rule is for another release, device type or hardware. */
    NOT_APPLICABLE = 4,
    /** A fail or warn that the OEM's configuration accepts. */
    WAIVED = 5,
}
