// SPDX-License-Identifier: Apache-2.0

package org.conformanced.settings;

import org.conformanced.Verdict;

/** Text in the user's language. */
interface Strings {
    /** Returns a string resource, with its arguments filled in. */
    String get(int id, Object... arguments);

    /** Returns a date and time. */
    String time(long epochMillis);

    /** Returns a verdict's name. One from a later version of the interface is "unknown". */
    default String verdict(int verdict) {
        switch (verdict) {
            case Verdict.FAIL:
                return get(R.string.verdict_fail);
            case Verdict.WARN:
                return get(R.string.verdict_warn);
            case Verdict.WAIVED:
                return get(R.string.verdict_waived);
            case Verdict.PASS:
                return get(R.string.verdict_pass);
            case Verdict.NOT_APPLICABLE:
                return get(R.string.verdict_not_applicable);
            default:
                return get(R.string.verdict_unknown);
        }
    }

    /** Returns an authority's name. One that this app does not know is given as it came. */
    default String authority(String authority) {
        switch (authority) {
            case "cdd":
                return get(R.string.authority_cdd);
            case "cts":
                return get(R.string.authority_cts);
            case "vsr":
                return get(R.string.authority_vsr);
            default:
                return authority;
        }
    }
}
