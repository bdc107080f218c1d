// SPDX-License-Identifier: Apache-2.0

package android.content;

import android.os.IBinder;

/** Hears of a bound service. */
public interface ServiceConnection {
    void onServiceConnected(ComponentName name, IBinder service);

    void onServiceDisconnected(ComponentName name);

    default void onBindingDied(ComponentName name) {}
}
