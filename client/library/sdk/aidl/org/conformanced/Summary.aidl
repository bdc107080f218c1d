// SPDX-License-Identifier: Apache-2.0
// Written by scripts/packaging/sdk_aidl.py from aidl/, which has the documentation.

package org.conformanced;

@JavaDerive(equals=true, toString=true)
parcelable Summary {
    long auditNumber;
    long timeMillis;
    @utf8InCpp String error;
    @utf8InCpp String fingerprint;
    @utf8InCpp String release;
    int sdk;
    @utf8InCpp String deviceType;
    @utf8InCpp String cdd;
    int passCount;
    int failCount;
    int warnCount;
    int unknownCount;
    int notApplicableCount;
    int waivedCount;
    long lastSequence;
    int uncheckedCount;
    @utf8InCpp String configError;
}
