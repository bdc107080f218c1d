// SPDX-License-Identifier: Apache-2.0
// Written by scripts/packaging/sdk_aidl.py from aidl/, which has the documentation.

package org.conformanced;

import org.conformanced.Probe;
import org.conformanced.ProbeState;

@JavaDerive(equals=true, toString=true)
parcelable ProbeStatus {
    Probe probe = Probe.SENSORS;
    ProbeState state = ProbeState.NOT_RUN;
    long timeMillis;
    @utf8InCpp String error;
    long elapsedMillis;
    long limitMillis;
}
