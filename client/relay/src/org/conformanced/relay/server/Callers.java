// SPDX-License-Identifier: Apache-2.0

package org.conformanced.relay.server;

import android.os.Binder;

import org.conformanced.client.ConformanceClient;

/**
 * Checks the app whose transaction this thread is serving. The manifest's permission guards only
 * the binding, and an app can hand its binder to another, so every call is checked.
 */
final class Callers {
    private final Relay.Platform mPlatform;

    Callers(Relay.Platform platform) {
        mPlatform = platform;
    }

    /** Returns the caller's uid, if it may read. */
    int requireReader() {
        return require(ConformanceClient.PERMISSION_READ_REPORT);
    }

    /** Returns the caller's uid, if it may read and probe. */
    int requireProber() {
        requireReader();
        return require(ConformanceClient.PERMISSION_RUN_PROBE);
    }

    private int require(String permission) {
        int uid = Binder.getCallingUid();
        if (!mPlatform.holds(permission, Binder.getCallingPid(), uid)) {
            throw new SecurityException("uid " + uid + " needs " + permission);
        }
        return uid;
    }
}
