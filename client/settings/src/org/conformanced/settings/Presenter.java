// SPDX-License-Identifier: Apache-2.0

package org.conformanced.settings;

import org.conformanced.ProbeStatus;
import org.conformanced.RequestResult;
import org.conformanced.RequestStatus;
import org.conformanced.Summary;
import org.conformanced.client.ConformanceClient;
import org.conformanced.client.ConformanceException;
import org.conformanced.client.ConformanceListener;
import org.conformanced.client.Subscription;

import java.io.IOException;
import java.util.Collections;
import java.util.List;
import java.util.concurrent.Executor;
import java.util.concurrent.TimeUnit;
import java.util.function.Consumer;

/** Keeps a screen up to date while it is visible, and carries out the user's commands. */
final class Presenter {
    /** The screen. It is called on the main executor, between start() and stop(). */
    interface View {
        void showRows(List<Row> rows);

        void showMessage(String message);
    }

    private final ConformanceClient mClient;
    private final Page mPage;
    private final Strings mStrings;
    private final View mView;
    private final Executor mMain;
    private final Executor mWorker;
    private final Executor mTicker;

    /** Null while the screen is not visible. Only the main executor sets it. */
    private volatile Subscription mSubscription;

    // Only the worker touches these.
    private List<Row> mRows = Collections.emptyList();
    private boolean mTickIsDue;

    /**
     * The worker runs one task at a time, so that an older page never replaces a newer one. The
     * ticker runs a task on the worker, a moment later.
     */
    Presenter(ConformanceClient client, Page page, Strings strings, View view, Executor main,
            Executor worker, Executor ticker) {
        mClient = client;
        mPage = page;
        mStrings = strings;
        mView = view;
        mMain = main;
        mWorker = worker;
        mTicker = ticker;
    }

    void start() {
        mSubscription = mClient.listen(mWorker, new ConformanceListener() {
            @Override
            public void onConnected(Summary summary) {
                load();
            }

            @Override
            public void onAuditCompleted(Summary summary) {
                load();
            }

            @Override
            public void onProbeFinished(ProbeStatus status) {
                load();
            }

            @Override
            public void onDisconnected(ConformanceException cause) {
                // Queries may still work, as when only the listener was refused.
                load();
            }
        });
    }

    void stop() {
        mSubscription.close();
        mSubscription = null;
    }

    void refresh() {
        mWorker.execute(() -> {
            try {
                tell(describe(mClient.refresh()));
            } catch (ConformanceException e) {
                tell(explain(e).title());
            }
        });
    }

    void startProbe(int probe) {
        mWorker.execute(() -> {
            try {
                RequestResult result = mClient.startProbe(probe);
                if (result.status == RequestStatus.THROTTLED) {
                    tell(mStrings.get(R.string.probe_throttled, secondsToWait(result)));
                } else {
                    load();
                }
            } catch (ConformanceException e) {
                tell(explain(e).title());
            }
        });
    }

    /** Saves the report, then hands its name to the sender on the main executor. */
    void share(SharedReports reports, Consumer<String> sender) {
        mWorker.execute(() -> {
            try {
                String name = reports.save(mClient);
                ifVisible(() -> sender.accept(name));
            } catch (ConformanceException e) {
                tell(explain(e).title());
            } catch (IOException e) {
                tell(mStrings.get(R.string.share_failed));
            }
        });
    }

    private void load() {
        try {
            show(mPage.load(mClient));
        } catch (ConformanceException e) {
            show(Collections.singletonList(explain(e)));
        }
    }

    /** The daemon announces only the end of a probe, so its progress is polled. */
    private void tick() {
        mTickIsDue = false;
        if (mSubscription == null) {
            return;
        }
        try {
            show(mPage.advance(mClient, mRows));
        } catch (ConformanceException e) {
            load();
        }
    }

    private String describe(RequestResult result) {
        if (result.status != RequestStatus.THROTTLED) {
            return mStrings.get(R.string.refresh_started);
        }
        return mStrings.get(R.string.refresh_throttled, secondsToWait(result));
    }

    /** Rounded up, so that a user who waits this long is admitted. */
    private static long secondsToWait(RequestResult throttled) {
        return TimeUnit.MILLISECONDS.toSeconds(throttled.retryAfterMillis - 1) + 1;
    }

    private Row explain(ConformanceException failure) {
        String message = failure.getMessage() == null ? "" : failure.getMessage();
        switch (failure.getReason()) {
            case UNAVAILABLE:
                return Row.item(mStrings.get(R.string.unavailable),
                        mStrings.get(R.string.unavailable_hint));
            case NO_REPORT:
                return Row.item(mStrings.get(R.string.no_report), "");
            case DENIED:
                return Row.item(mStrings.get(R.string.denied), message);
            default:
                return Row.item(mStrings.get(R.string.failed), message);
        }
    }

    private void show(List<Row> rows) {
        ifVisible(() -> mView.showRows(rows));
        mRows = rows;
        if (!mTickIsDue && rows.stream().anyMatch(Row::isRunning)) {
            mTickIsDue = true;
            mTicker.execute(this::tick);
        }
    }

    private void tell(String message) {
        ifVisible(() -> mView.showMessage(message));
    }

    private void ifVisible(Runnable update) {
        mMain.execute(() -> {
            if (mSubscription != null) {
                update.run();
            }
        });
    }
}
