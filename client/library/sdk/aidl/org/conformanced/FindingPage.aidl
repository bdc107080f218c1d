// SPDX-License-Identifier: Apache-2.0
// Written by scripts/packaging/sdk_aidl.py from aidl/, which has the documentation.

package org.conformanced;

import org.conformanced.Finding;

@JavaDerive(equals=true, toString=true)
parcelable FindingPage {
    long auditNumber;
    int total;
    Finding[] findings;
    int nextOffset = -1;
}
