// SPDX-License-Identifier: Apache-2.0

package org.conformanced.settings;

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

    /** Null while the screen is not visible. Only the main executor touches it. */
    private Subscription mSubscription;

    /** The worker runs one task at a time, so that an older page never replaces a newer one. */
    Presenter(ConformanceClient client, Page page, Strings strings, View view, Executor main,
            Executor worker) {
        mClient = client;
        mPage = page;
        mStrings = strings;
        mView = view;
        mMain = main;
        mWorker = worker;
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

    private String describe(RequestResult result) {
        if (result.status != RequestStatus.THROTTLED) {
            return mStrings.get(R.string.refresh_started);
        }
        long secondsRoundedUp = TimeUnit.MILLISECONDS.toSeconds(result.retryAfterMillis - 1) + 1;
        return mStrings.get(R.string.refresh_throttled, secondsRoundedUp);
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
