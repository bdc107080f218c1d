// SPDX-License-Identifier: Apache-2.0

package org.conformanced;

import org.conformanced.Verdict;

/** One rule's change of verdict. A rule that was never judged before starts from UNKNOWN. */
@VintfStability
@JavaDerive(equals=true, toString=true)
@RustDerive(Clone=true, PartialEq=true)
parcelable Change {
    /**
     * Rises by 1 from 1, across restarts and updates. It alone gives the order of changes. It
     * skips numbers after damage to the history's file, and starts again when the file is lost,
     * as in a factory reset.
     */
    long sequence;
    /** Milliseconds since the Unix epoch by the device's clock, which can be set back. */
    long timeMillis;
    /** The kernel's random id of the boot in which the change was seen. */
    @utf8InCpp String bootId;
    /** The fingerprint of the build on which the change was seen. */
    @utf8InCpp String fingerprint;
    /** The rule's name. */
    @utf8InCpp String rule;
    /** The verdict before. */
    Verdict fromVerdict = Verdict.UNKNOWN;
    /** The verdict after. */
    Verdict toVerdict = Verdict.UNKNOWN;
}
