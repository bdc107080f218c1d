// SPDX-License-Identifier: Apache-2.0

package org.conformanced;

import org.conformanced.Verdict;

/** Selects the findings that match every field. An empty field matches all. */
@VintfStability
@JavaDerive(equals=true, toString=true)
@RustDerive(Clone=true, PartialEq=true)
parcelable FindingFilter {
    /** Any of these verdicts. */
    Verdict[] verdicts = {};
    /** A chapter ("7"), a section ("7.3.1") or one requirement ("7.3.1/C-1-1"). */
    @utf8InCpp String requirement = "";
}
