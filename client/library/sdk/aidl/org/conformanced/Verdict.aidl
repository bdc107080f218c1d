// SPDX-License-Identifier: Apache-2.0
// Written by scripts/packaging/sdk_aidl.py from aidl/, which has the documentation.

package org.conformanced;

@Backing(type="int")
enum Verdict {
    UNKNOWN = 0,
    PASS = 1,
    FAIL = 2,
    WARN = 3,
    NOT_APPLICABLE = 4,
    WAIVED = 5,
}
