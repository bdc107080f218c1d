// SPDX-License-Identifier: Apache-2.0

package org.conformanced;

import org.conformanced.Change;

/** Part of the history, oldest change first. */
@VintfStability
@JavaDerive(equals=true, toString=true)
@RustDerive(Clone=true, PartialEq=true)
parcelable HistoryPage {
    /** The changes of this page. */
    Change[] changes;
    /** True when later changes exist: ask again from the last sequence number of this page. */
    boolean more;
    /** The oldest change still kept, or 0. Earlier ones gave way to the store's size cap. */
    long oldestSequence;
}
