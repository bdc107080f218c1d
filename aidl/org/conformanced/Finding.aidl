// SPDX-License-Identifier: Apache-2.0

package org.conformanced;

import org.conformanced.Verdict;

/** One rule's result. Text fields are for people, in English, and empty where they do not apply. */
@VintfStability
@JavaDerive(equals=true, toString=true)
@RustDerive(Clone=true, PartialEq=true)
parcelable Finding {
    /** The rule's stable name, such as "app-heap-size". */
    @utf8InCpp String rule;
    /** One line on what the rule checks. */
    @utf8InCpp String title;
    /** The CDD requirements, as "3.7/C-0-2", or a bare section where the text gives no id. */
    @utf8InCpp String[] requirements;
    /** The conclusion. */
    Verdict verdict = Verdict.UNKNOWN;
    /** True when the rule checks only part of what it cites. */
    boolean partial;
    /** What the device showed or, for UNKNOWN, what is missing. */
    @utf8InCpp String observed;
    /** What the CDD asks of this device. */
    @utf8InCpp String expected;
    /** Where the observation came from. */
    @utf8InCpp String[] evidence;
    /** How to mend a fail or warn. */
    @utf8InCpp String fix;
    /** The CTS test that this rule predicts. */
    @utf8InCpp String cts;
    /** For WAIVED, the reason that the configuration gives. */
    @utf8InCpp String waiverReason;
    /** On whose word the rule judges: "cdd", "cts" or "vsr". Empty from version 1. */
    @utf8InCpp String authority = "";
    /**
     * For UNKNOWN, a short phrase for the one step that would settle it, equal among findings of
     * one cause. Where it is empty, as from version 1, group them by observed.
     */
    @utf8InCpp String need = "";
}
