// SPDX-License-Identifier: Apache-2.0
// Written by scripts/packaging/sdk_aidl.py from aidl/, which has the documentation.

package org.conformanced;

import org.conformanced.Verdict;

@JavaDerive(equals=true, toString=true)
parcelable FindingFilter {
    Verdict[] verdicts = {};
    @utf8InCpp String requirement = "";
}
