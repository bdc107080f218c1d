// SPDX-License-Identifier: Apache-2.0
// Written by scripts/packaging/sdk_aidl.py from aidl/, which has the documentation.

package org.conformanced;

import org.conformanced.RequestStatus;

@JavaDerive(equals=true, toString=true)
parcelable RequestResult {
    RequestStatus status = RequestStatus.ACCEPTED;
    long retryAfterMillis;
    long auditNumber;
}
