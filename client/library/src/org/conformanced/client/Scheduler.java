// SPDX-License-Identifier: Apache-2.0

package org.conformanced.client;

import java.util.concurrent.ScheduledThreadPoolExecutor;
import java.util.concurrent.TimeUnit;

/** Runs tasks one at a time. Those without a delay run in the order given. */
interface Scheduler {
    void schedule(Runnable task, long delayMillis);

    /** Returns a scheduler whose thread ends when idle, so that a client needs no closing. */
    static Scheduler onOwnThread() {
        ScheduledThreadPoolExecutor executor = new ScheduledThreadPoolExecutor(1, task -> {
            Thread thread = new Thread(task, "conformance-client");
            thread.setDaemon(true);
            return thread;
        });
        executor.setKeepAliveTime(1, TimeUnit.MINUTES);
        executor.allowCoreThreadTimeOut(true);
        return (task, delayMillis) ->
                executor.schedule(() -> runOrReport(task), delayMillis, TimeUnit.MILLISECONDS);
    }

    /** The executor would keep a listener's exception in a future that nobody reads. */
    static void runOrReport(Runnable task) {
        try {
            task.run();
        } catch (RuntimeException | Error e) {
            Thread thread = Thread.currentThread();
            thread.getUncaughtExceptionHandler().uncaughtException(thread, e);
        }
    }
}
