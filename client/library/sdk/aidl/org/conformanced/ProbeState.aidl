// SPDX-License-Identifier: Apache-2.0
// Written by scripts/packaging/sdk_aidl.py from aidl/, which has the documentation.

package org.conformanced;

@Backing(type="int")
enum ProbeState {
    NOT_RUN = 0,
    RUNNING = 1,
    SUCCEEDED = 2,
    FAILED = 3,
    DISABLED = 4,
}
