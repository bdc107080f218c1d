// SPDX-License-Identifier: Apache-2.0
// Written by scripts/packaging/sdk_aidl.py from aidl/, which has the documentation.

package org.conformanced;

import org.conformanced.Verdict;

@JavaDerive(equals=true, toString=true)
parcelable Change {
    long sequence;
    long timeMillis;
    @utf8InCpp String bootId;
    @utf8InCpp String fingerprint;
    @utf8InCpp String rule;
    Verdict fromVerdict = Verdict.UNKNOWN;
    Verdict toVerdict = Verdict.UNKNOWN;
}
