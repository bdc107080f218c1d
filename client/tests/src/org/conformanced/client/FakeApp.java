// SPDX-License-Identifier: Apache-2.0

package org.conformanced.client;

import android.content.Context;
import android.content.Intent;
import android.content.ServiceConnection;
import android.content.pm.ApplicationInfo;
import android.content.pm.PackageManager;
import android.os.Binder;

import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.Executor;

/** An app on a {@link FakeDevice}, whose context binds as ActivityManager does. */
public final class FakeApp extends Context {
    public final int uid;
    public final List<String> permissions = new ArrayList<>();
    /** What Android holds for this app, which includes the connections that it refused. */
    public final List<ServiceConnection> connections = new ArrayList<>();
    /** A client on the device's clock, that does not wait for the relay. */
    public final ConformanceClient client;

    private final FakeDevice mDevice;

    FakeApp(FakeDevice device, int uid) {
        mDevice = device;
        this.uid = uid;
        client = new ConformanceClient(new RelayRoute(this, 0),
                (task, delayMillis) -> device.schedule(as(task), delayMillis));
    }

    /** Makes this thread's calls this app's, and returns its client. */
    public ConformanceClient calls() {
        Binder.callAs(uid);
        return client;
    }

    @Override
    public Context getApplicationContext() {
        return this;
    }

    @Override
    public PackageManager getPackageManager() {
        return new PackageManager() {
            @Override
            public ApplicationInfo getApplicationInfo(String packageName, int flags)
                    throws NameNotFoundException {
                if (mDevice.platformApp == null) {
                    throw new NameNotFoundException();
                }
                return mDevice.platformApp;
            }
        };
    }

    @Override
    public boolean bindService(
            Intent service, int flags, Executor executor, ServiceConnection connection) {
        // A client's own thread binds before it calls.
        Binder.callAs(uid);
        connections.add(connection);
        String name = "org.conformanced.settings/org.conformanced.settings.RelayService";
        if (mDevice.isRelayDisabled || !service.getComponent().flattenToString().equals(name)) {
            return false;
        }
        if (!permissions.contains(ConformanceClient.PERMISSION_READ_REPORT)) {
            throw new SecurityException("Not allowed to bind to service");
        }
        if (mDevice.relay.isBinderAlive()) {
            executor.execute(() -> connection.onServiceConnected(null, mDevice.relay));
        }
        return true;
    }

    @Override
    public void unbindService(ServiceConnection connection) {
        if (!connections.remove(connection)) {
            throw new IllegalArgumentException("Service not registered");
        }
    }

    private Runnable as(Runnable task) {
        return () -> {
            calls();
            task.run();
        };
    }
}
