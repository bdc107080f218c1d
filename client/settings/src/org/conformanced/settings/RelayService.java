// SPDX-License-Identifier: Apache-2.0

package org.conformanced.settings;

import android.app.Service;
import android.content.Intent;
import android.content.pm.PackageManager;
import android.os.IBinder;
import android.os.ServiceManager;
import android.os.SystemProperties;

import org.conformanced.relay.server.Relay;

/** The service that apps bind to. It runs only while one is bound. */
public final class RelayService extends Service implements Relay.Platform {
    private static final String SERVICE_NAME = "conformance";
    private static final String OFF_SWITCH = "persist.conformanced.disabled";

    private final Relay mRelay = new Relay(this);

    @Override
    public IBinder onBind(Intent intent) {
        return mRelay;
    }

    @Override
    public void onDestroy() {
        mRelay.close();
        super.onDestroy();
    }

    @Override
    public IBinder findDaemon() {
        return ServiceManager.checkService(SERVICE_NAME);
    }

    @Override
    public boolean isSwitchedOff() {
        return SystemProperties.getBoolean(OFF_SWITCH, false);
    }

    @Override
    public boolean holds(String permission, int pid, int uid) {
        return checkPermission(permission, pid, uid) == PackageManager.PERMISSION_GRANTED;
    }
}
