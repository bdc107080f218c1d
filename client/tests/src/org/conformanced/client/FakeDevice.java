// SPDX-License-Identifier: Apache-2.0

package org.conformanced.client;

import org.conformanced.Change;

import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Queue;
import java.util.TreeMap;

/** A device whose daemon and clock the test controls, with a client on it. */
public final class FakeDevice {
    public final ConformanceClient client = new ConformanceClient(this::lookUp, this::schedule);
    /** The times at which the client looked for the daemon. */
    public final List<Long> lookups = new ArrayList<>();

    private final List<Change> mStoredHistory = new ArrayList<>();
    private final TreeMap<Long, Queue<Runnable>> mTasksByTime = new TreeMap<>();
    private FakeDaemon mDaemon;
    private long mNowMillis;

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

    private FakeDaemon lookUp() {
        lookups.add(mNowMillis);
        return mDaemon == null || mDaemon.isDead() ? null : mDaemon;
    }

    private void schedule(Runnable task, long delayMillis) {
        mTasksByTime.computeIfAbsent(mNowMillis + delayMillis, t -> new ArrayDeque<>()).add(task);
    }
}
