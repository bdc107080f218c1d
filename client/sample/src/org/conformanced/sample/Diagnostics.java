// SPDX-License-Identifier: Apache-2.0

package org.conformanced.sample;

import android.content.Context;

import org.conformanced.Finding;
import org.conformanced.FindingFilter;
import org.conformanced.Probe;
import org.conformanced.ProbeState;
import org.conformanced.ProbeStatus;
import org.conformanced.RequestResult;
import org.conformanced.RequestStatus;
import org.conformanced.Summary;
import org.conformanced.Verdict;
import org.conformanced.client.ConformanceClient;
import org.conformanced.client.ConformanceException;
import org.conformanced.client.ConformanceListener;

import java.util.concurrent.Executor;
import java.util.function.Consumer;

/** Binds, lists the fails after every audit, and starts a probe on request. */
final class Diagnostics implements ConformanceListener, AutoCloseable {
    private final ConformanceClient mClient;
    private final Executor mWorker;
    private final Consumer<String> mOutput;

    /** The worker is one background thread, on which the output is called too. */
    Diagnostics(Context context, Executor worker, Consumer<String> output) {
        mClient = ConformanceClient.bind(context);
        mWorker = worker;
        mOutput = output;
        mClient.listen(worker, this);
    }

    @Override
    public void onConnected(Summary summary) {
        listFails();
    }

    @Override
    public void onAuditCompleted(Summary summary) {
        listFails();
    }

    @Override
    public void onProbeFinished(ProbeStatus status) {
        boolean measured = status.state == ProbeState.SUCCEEDED;
        mOutput.accept(measured ? "The probe has finished" : "The probe failed: " + status.error);
    }

    @Override
    public void onDisconnected(ConformanceException cause) {
        report(cause);
    }

    void probeSensors() {
        mWorker.execute(() -> {
            try {
                RequestResult result = mClient.startProbe(Probe.SENSORS);
                mOutput.accept(result.status == RequestStatus.THROTTLED
                        ? "Try again in " + result.retryAfterMillis + " ms" : "Measuring");
            } catch (ConformanceException e) {
                report(e);
            }
        });
    }

    @Override
    public void close() {
        mClient.close();
    }

    private void listFails() {
        FindingFilter fails = new FindingFilter();
        fails.verdicts = new int[] {Verdict.FAIL};
        try {
            StringBuilder list = new StringBuilder();
            for (Finding finding : mClient.getFindings(fails)) {
                list.append("\n").append(finding.rule).append(": ").append(finding.fix);
            }
            mOutput.accept(list.length() == 0 ? "No check failed" : "Failed checks:" + list);
        } catch (ConformanceException e) {
            report(e);
        }
    }

    private void report(ConformanceException failure) {
        mOutput.accept(failure.getReason() + ": " + failure.getMessage());
    }
}
