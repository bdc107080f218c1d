// SPDX-License-Identifier: Apache-2.0

package org.conformanced.client;

import android.content.ComponentName;
import android.content.Context;
import android.content.Intent;
import android.content.ServiceConnection;
import android.content.pm.ApplicationInfo;
import android.content.pm.PackageManager;
import android.os.IBinder;

import org.conformanced.client.ConformanceException.Reason;
import org.conformanced.relay.RelayProtocol;

import java.util.concurrent.Executor;
import java.util.concurrent.TimeUnit;

/** Binds to the relay when it is first needed, and stays bound until it is closed. */
final class RelayBinding {
    private static final ComponentName RELAY =
            new ComponentName(RelayProtocol.PACKAGE, RelayProtocol.SERVICE);
    /** Callbacks stay on Binder's threads, since the thread that waits may be the main one. */
    private static final Executor DIRECT = Runnable::run;

    private final Context mContext;
    private final long mTimeoutMillis;

    // Guarded by this.
    private Binding mBinding;
    private boolean mClosed;

    RelayBinding(Context context, long timeoutMillis) {
        mContext = context;
        mTimeoutMillis = timeoutMillis;
    }

    /** Returns the relay's binder, waiting while its process starts. */
    synchronized IBinder await() throws ConformanceException {
        long deadline = System.nanoTime() + TimeUnit.MILLISECONDS.toNanos(mTimeoutMillis);
        while (!mClosed) {
            if (mBinding == null) {
                bind();
            }
            IBinder binder = mBinding == null ? null : mBinding.mBinder;
            if (binder != null && binder.isBinderAlive()) {
                return binder;
            }
            long nanosLeft = deadline - System.nanoTime();
            if (nanosLeft <= 0) {
                throw unavailable("the relay in " + RelayProtocol.PACKAGE + " did not start", null);
            }
            try {
                TimeUnit.NANOSECONDS.timedWait(this, nanosLeft);
            } catch (InterruptedException e) {
                Thread.currentThread().interrupt();
                throw unavailable("interrupted while the relay was starting", e);
            }
        }
        throw Connection.closed();
    }

    synchronized void close() {
        mClosed = true;
        unbind();
    }

    private void bind() throws ConformanceException {
        requireSystemApp();
        mBinding = new Binding();
        Intent intent = new Intent().setComponent(RELAY);
        try {
            if (!mContext.bindService(intent, Context.BIND_AUTO_CREATE, DIRECT, mBinding)) {
                unbind();
                throw unavailable(RelayProtocol.PACKAGE + " is disabled, or has no relay", null);
            }
        } catch (SecurityException e) {
            unbind();
            throw new ConformanceException(Reason.DENIED,
                    "this app does not hold " + ConformanceClient.PERMISSION_READ_REPORT, e);
        }
    }

    /** On an image without conformanced, anybody could install an app of that name. */
    private void requireSystemApp() throws ConformanceException {
        String absent = "this device's image does not include " + RelayProtocol.PACKAGE;
        try {
            ApplicationInfo app =
                    mContext.getPackageManager().getApplicationInfo(RelayProtocol.PACKAGE, 0);
            if ((app.flags & ApplicationInfo.FLAG_SYSTEM) == 0) {
                throw unavailable(absent, null);
            }
        } catch (PackageManager.NameNotFoundException e) {
            throw unavailable(absent, e);
        }
    }

    /** Android keeps a connection even when it refuses to bind it. */
    private void unbind() {
        if (mBinding != null) {
            mContext.unbindService(mBinding);
            mBinding = null;
        }
        notifyAll();
    }

    private static ConformanceException unavailable(String message, Throwable cause) {
        return new ConformanceException(Reason.UNAVAILABLE, message, cause);
    }

    /** One call of bindService. */
    private final class Binding implements ServiceConnection {
        private IBinder mBinder;

        @Override
        public void onServiceConnected(ComponentName name, IBinder binder) {
            synchronized (RelayBinding.this) {
                mBinder = binder;
                RelayBinding.this.notifyAll();
            }
        }

        @Override
        public void onServiceDisconnected(ComponentName name) {
            onServiceConnected(name, null);
        }

        /** The app was updated or force-stopped, and this binding will never connect again. */
        @Override
        public void onBindingDied(ComponentName name) {
            synchronized (RelayBinding.this) {
                if (mBinding == this) {
                    unbind();
                }
            }
        }
    }
}
