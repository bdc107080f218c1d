// SPDX-License-Identifier: Apache-2.0
// Written by scripts/packaging/sdk_aidl.py from aidl/, which has the documentation.

package org.conformanced;

import org.conformanced.Change;
import org.conformanced.ProbeStatus;
import org.conformanced.Summary;

oneway interface IConformanceListener {
    void onVerdictsChanged(in Change[] changes);
    void onAuditCompleted(in Summary summary);
    void onProbeFinished(in ProbeStatus status);
}
