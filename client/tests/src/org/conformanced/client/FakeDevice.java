// SPDX-License-Identifier: Apache-2.0

package org.conformanced.client;

import android.content.pm.ApplicationInfo;

import org.conformanced.Change;
import org.conformanced.relay.IConformanceRelay;
import org.conformanced.relay.server.Relay;

import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Queue;
import java.util.TreeMap;

/** A device whose daemon, relay, apps and clock the test controls. */
public final class FakeDevice implements Relay.Platform {
    /** A client on the direct route. */
    public final ConformanceClient client =
            new ConformanceClient(new DirectRoute(this::findDaemon), this::schedule);
    /** The times at which the client looked for the daemon. */
    public final List<Long> lookups = new ArrayList<>();
    public IConformanceRelay.Stub relay = new Relay(this);
    /** The app that holds the relay, or null if it is not installed. */
    public ApplicationInfo platformApp = new ApplicationInfo();
    public boolean isRelayDisabled;
    public boolean isSwitchedOff;

    private final List<FakeApp> mApps = new ArrayList<>();
    private final List<Change> mStoredHistory = new ArrayList<>();
    private final TreeMap<Long, Queue<Runnable>> mTasksByTime = new TreeMap<>();
    private FakeDaemon mDaemon;
    private long mNowMillis;

    public FakeDevice() {
        platformApp.flags = ApplicationInfo.FLAG_SYSTEM;
    }

    /** Installs an app under a new uid, and grants it these permissions. */
    public FakeApp install(String... permissions) {
        FakeApp app = new FakeApp(this, 10_100 + mApps.size());
        app.permissions.addAll(List.of(permissions));
        mApps.add(app);
        return app;
    }

    /** Starts a new relay, and connects the apps that are bound. */
    public void startRelay() {
        relay = new Relay(this);
        mApps.forEach(app -> app.connections.forEach(c -> c.onServiceConnected(null, relay)));
    }

    public void stopRelay() {
        ((Relay) relay).close();
    }

    /** Starts a daemon with the history of the one before. */
    public FakeDaemon startDaemon() {
        mDaemon = new FakeDaemon(mStoredHistory);
        return mDaemon;
    }

    /** Runs the client's tasks that are due. */
    public void settle() {
        advance(0);
    }

    /** Lets time pass, and runs the client's tasks as they fall due. */
    public void advance(long millis) {
        long end = mNowMillis + millis;
        while (!mTasksByTime.isEmpty() && mTasksByTime.firstKey() <= end) {
            Map.Entry<Long, Queue<Runnable>> due = mTasksByTime.pollFirstEntry();
            mNowMillis = due.getKey();
            due.getValue().forEach(Runnable::run);
        }
        mNowMillis = end;
    }

    boolean isIdle() {
        return mTasksByTime.isEmpty();
    }

    @Override
    public boolean isSwitchedOff() {
        return isSwitchedOff;
    }

    @Override
    public boolean holds(String permission, int pid, int uid) {
        return mApps.stream()
                .anyMatch(app -> app.uid == uid && app.permissions.contains(permission));
    }

    @Override
    public FakeDaemon findDaemon() {
        lookups.add(mNowMillis);
        return mDaemon == null || !mDaemon.isBinderAlive() ? null : mDaemon;
    }

    void schedule(Runnable task, long delayMillis) {
        mTasksByTime.computeIfAbsent(mNowMillis + delayMillis, t -> new ArrayDeque<>()).add(task);
    }
}
