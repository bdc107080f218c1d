// SPDX-License-Identifier: Apache-2.0

package org.conformanced.settings;

import org.conformanced.Probe;
import org.conformanced.ProbeState;
import org.conformanced.ProbeStatus;
import org.conformanced.client.ConformanceClient;
import org.conformanced.client.ConformanceException;

import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.TimeUnit;

/** The rows that show where each probe stands, and offer to start it. */
final class ProbeRows implements Page {
    private final Strings mStrings;

    ProbeRows(Strings strings) {
        mStrings = strings;
    }

    @Override
    public List<Row> load(ConformanceClient client) throws ConformanceException {
        List<Row> rows = new ArrayList<>();
        rows.add(Row.heading(mStrings.get(R.string.probes)));
        rows.add(row(client.getProbeStatus(Probe.SENSORS)));
        rows.add(row(client.getProbeStatus(Probe.STORAGE)));
        return rows;
    }

    @Override
    public List<Row> advance(ConformanceClient client, List<Row> shown)
            throws ConformanceException {
        List<Row> rows = new ArrayList<>();
        for (Row row : shown) {
            rows.add(row.isRunning() ? row(client.getProbeStatus(row.probe())) : row);
        }
        return rows;
    }

    private Row row(ProbeStatus status) {
        boolean sensors = status.probe == Probe.SENSORS;
        String title = mStrings.get(sensors ? R.string.probe_sensors : R.string.probe_storage);
        switch (status.state) {
            case ProbeState.RUNNING:
                return running(title, status);
            case ProbeState.DISABLED:
                return Row.item(title, mStrings.get(R.string.probe_disabled, status.error));
            default:
                int cost = sensors ? R.string.probe_sensors_cost : R.string.probe_storage_cost;
                return Row.startable(status.probe, title, lastRun(status), mStrings.get(cost));
        }
    }

    private Row running(String title, ProbeStatus status) {
        if (status.elapsedMillis <= 0 || status.elapsedMillis >= status.limitMillis) {
            // Version 1 of the daemon gives neither time.
            boolean waits = status.limitMillis > 0 && status.elapsedMillis <= 0;
            String text = mStrings.get(waits ? R.string.probe_waiting : R.string.probe_running);
            return Row.running(status.probe, title, text, Row.UNKNOWN_PERCENT);
        }
        String text = mStrings.get(R.string.probe_progress,
                TimeUnit.MILLISECONDS.toSeconds(status.elapsedMillis),
                TimeUnit.MILLISECONDS.toSeconds(status.limitMillis));
        int percent = (int) (100 * status.elapsedMillis / status.limitMillis);
        return Row.running(status.probe, title, text, percent);
    }

    private String lastRun(ProbeStatus status) {
        String time = mStrings.time(status.timeMillis);
        switch (status.state) {
            case ProbeState.SUCCEEDED:
                return mStrings.get(R.string.probe_succeeded, time);
            case ProbeState.FAILED:
                return mStrings.get(R.string.probe_failed, time, status.error);
            default:
                return mStrings.get(R.string.probe_not_run);
        }
    }
}
