// SPDX-License-Identifier: Apache-2.0

package org.conformanced;

/** The last audit at a glance. */
@VintfStability
@JavaDerive(equals=true, toString=true)
@RustDerive(Clone=true, PartialEq=true)
parcelable Summary {
    /**
     * Counts audits from 1 since the daemon started. 0 until the first one ends. A change of
     * SELinux mode amends the last audit at once, under its number, and a new audit follows.
     */
    long auditNumber;
    /** When the audit ended, in milliseconds since the Unix epoch by the device's clock. */
    long timeMillis;
    /** Why the device could not be audited; then all counts are 0. Empty otherwise. */
    @utf8InCpp String error;
    /** The build's fingerprint. */
    @utf8InCpp String fingerprint;
    /** The device's Android release, such as "14". */
    @utf8InCpp String release;
    /** The device's API level, or 0 if unknown. */
    int sdk;
    /** "handheld", "tablet", "television", "watch", "automotive" or "other". */
    @utf8InCpp String deviceType;
    /** The release of the CDD that the device was judged by. */
    @utf8InCpp String cdd;
    /** Findings with the verdict PASS. */
    int passCount;
    /** Findings with the verdict FAIL. */
    int failCount;
    /** Findings with the verdict WARN. */
    int warnCount;
    /** Findings with the verdict UNKNOWN. */
    int unknownCount;
    /** Findings with the verdict NOT_APPLICABLE. */
    int notApplicableCount;
    /** Findings with the verdict WAIVED. */
    int waivedCount;
    /** The sequence number of the newest change in the history, or 0. */
    long lastSequence;
    /** The requirements of that CDD that no rule checks, even in part. */
    int uncheckedCount;
    /** Why the OEM's configuration was refused; then the defaults apply. Empty otherwise. */
    @utf8InCpp String configError;
}
