// SPDX-License-Identifier: Apache-2.0

package org.conformanced;

import org.conformanced.RequestStatus;

/** The answer to a request for an audit or a probe. */
@VintfStability
@JavaDerive(equals=true, toString=true)
@RustDerive(Clone=true, PartialEq=true)
parcelable RequestResult {
    /** Whether the work will be done. */
    RequestStatus status = RequestStatus.ACCEPTED;
    /** For THROTTLED, how long until this uid may ask again. 0 otherwise. */
    long retryAfterMillis;
    /** For a refresh that will be done, the Summary.auditNumber that answers it. 0 otherwise. */
    long auditNumber;
}
