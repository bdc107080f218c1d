// SPDX-License-Identifier: Apache-2.0

package org.conformanced.client;

import org.conformanced.IConformanceService;

/** A call that the daemon could not or would not answer. */
public final class ConformanceException extends Exception {
    private static final long serialVersionUID = 1L;

    /** Why a call failed. */
    public enum Reason {
        /** The daemon is down, switched off or out of this app's reach. The message says more. */
        UNAVAILABLE,
        /** This app lacks the permission. */
        DENIED,
        /** No audit has produced a report yet. */
        NO_REPORT,
        /** The report has no finding of that name. */
        NO_SUCH_RULE,
        /** This uid, or the daemon, has no room for another listener. */
        TOO_MANY_LISTENERS,
        /** The device's configuration switches the probe off. */
        PROBE_DISABLED,
        /** Any other failure. The message says more. */
        INTERNAL,
    }

    private final Reason mReason;

    ConformanceException(Reason reason, String message, Throwable cause) {
        super(message, cause);
        mReason = reason;
    }

    /** Returns the exception for one of IConformanceService's errors. */
    static ConformanceException fromCode(int errorCode, String message, Throwable cause) {
        return new ConformanceException(reasonOf(errorCode), message, cause);
    }

    /** Returns why the call failed. */
    public Reason getReason() {
        return mReason;
    }

    private static Reason reasonOf(int errorCode) {
        switch (errorCode) {
            case IConformanceService.ERROR_NO_REPORT:
                return Reason.NO_REPORT;
            case IConformanceService.ERROR_NO_SUCH_RULE:
                return Reason.NO_SUCH_RULE;
            case IConformanceService.ERROR_TOO_MANY_LISTENERS:
                return Reason.TOO_MANY_LISTENERS;
            case IConformanceService.ERROR_PROBE_DISABLED:
                return Reason.PROBE_DISABLED;
            default:
                return Reason.INTERNAL;
        }
    }
}
