// SPDX-License-Identifier: Apache-2.0

package android.content;

import android.content.pm.PackageManager;

import java.util.concurrent.Executor;

/** The part of Android's Context that the library uses. */
public abstract class Context {
    public static final int BIND_AUTO_CREATE = 1;

    public abstract Context getApplicationContext();

    public abstract PackageManager getPackageManager();

    public abstract boolean bindService(
            Intent service, int flags, Executor executor, ServiceConnection connection);

    public abstract void unbindService(ServiceConnection connection);
}
