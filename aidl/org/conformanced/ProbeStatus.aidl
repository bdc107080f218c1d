// SPDX-License-Identifier: Apache-2.0

package org.conformanced;

import org.conformanced.Probe;
import org.conformanced.ProbeState;

/** A probe's latest run. Its measurements appear as findings. */
@VintfStability
@JavaDerive(equals=true, toString=true)
@RustDerive(Clone=true, PartialEq=true)
parcelable ProbeStatus {
    /** Which probe. */
    Probe probe = Probe.SENSORS;
    /** Where it stands. */
    ProbeState state = ProbeState.NOT_RUN;
    /** When it last ended, in milliseconds since the Unix epoch, or 0. */
    long timeMillis;
    /** For FAILED and DISABLED, why. Empty otherwise. */
    @utf8InCpp String error;
    /** For RUNNING, how long ago its turn began, or 0 while it waits for the other probe. */
    long elapsedMillis;
    /**
     * For RUNNING, the longest that it may measure. Most runs end sooner, and an audit follows
     * each. 0 otherwise, and from version 1.
     */
    long limitMillis;
}
