// SPDX-License-Identifier: Apache-2.0
// Written by scripts/packaging/sdk_aidl.py from aidl/, which has the documentation.

package org.conformanced;

import org.conformanced.Verdict;

@JavaDerive(equals=true, toString=true)
parcelable Finding {
    @utf8InCpp String rule;
    @utf8InCpp String title;
    @utf8InCpp String[] requirements;
    Verdict verdict = Verdict.UNKNOWN;
    boolean partial;
    @utf8InCpp String observed;
    @utf8InCpp String expected;
    @utf8InCpp String[] evidence;
    @utf8InCpp String fix;
    @utf8InCpp String cts;
    @utf8InCpp String waiverReason;
    @utf8InCpp String authority = "";
    @utf8InCpp String need = "";
}
