// SPDX-License-Identifier: Apache-2.0
// Written by scripts/packaging/sdk_aidl.py from aidl/, which has the documentation.

package org.conformanced;

import org.conformanced.Change;

@JavaDerive(equals=true, toString=true)
parcelable HistoryPage {
    Change[] changes;
    boolean more;
    long oldestSequence;
}
