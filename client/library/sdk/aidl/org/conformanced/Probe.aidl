// SPDX-License-Identifier: Apache-2.0
// Written by scripts/packaging/sdk_aidl.py from aidl/, which has the documentation.

package org.conformanced;

@Backing(type="int")
enum Probe {
    SENSORS = 0,
    STORAGE = 1,
}
