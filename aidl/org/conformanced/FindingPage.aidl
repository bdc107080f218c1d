// SPDX-License-Identifier: Apache-2.0

package org.conformanced;

import org.conformanced.Finding;

/** Part of the findings that match a filter, in the report's order. */
@VintfStability
@JavaDerive(equals=true, toString=true)
@RustDerive(Clone=true, PartialEq=true)
parcelable FindingPage {
    /** The audit that this page is from. If it or total differs between pages, start again. */
    long auditNumber;
    /** How many findings match, over all pages. */
    int total;
    /** The findings of this page. */
    Finding[] findings;
    /** The offset of the next page, or -1 after the last. */
    int nextOffset = -1;
}
