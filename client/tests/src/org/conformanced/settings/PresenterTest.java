// SPDX-License-Identifier: Apache-2.0

package org.conformanced.settings;

import static org.junit.Assert.assertEquals;

import org.conformanced.Probe;
import org.conformanced.ProbeState;
import org.conformanced.ProbeStatus;
import org.conformanced.RequestStatus;
import org.conformanced.Verdict;
import org.conformanced.client.FakeDaemon;
import org.conformanced.client.FakeDevice;
import org.junit.Rule;
import org.junit.Test;
import org.junit.rules.TemporaryFolder;

import java.nio.file.Files;
import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.List;
import java.util.Queue;

/** What the screen shows as the daemon and the user act. */
public final class PresenterTest implements Presenter.View {
    @Rule
    public final TemporaryFolder cache = new TemporaryFolder();

    private final FakeDevice mDevice = new FakeDevice();
    private final FakeDaemon mDaemon = mDevice.startDaemon();
    private final Strings mStrings = new EnglishStrings();
    private final Queue<Runnable> mMain = new ArrayDeque<>();
    private final Queue<Runnable> mTicks = new ArrayDeque<>();
    private final List<String> mShown = new ArrayList<>();
    private final Presenter mPresenter = new Presenter(mDevice.client, new ReportRows(mStrings),
            mStrings, this, mMain::add, Runnable::run, mTicks::add);
    private List<Row> mRows;

    @Override
    public void showRows(List<Row> rows) {
        mRows = rows;
        mShown.add(rows.get(0).title());
    }

    @Override
    public void showMessage(String message) {
        mShown.add("message: " + message);
    }

    @Test
    public void thePageFollowsTheDaemonThroughItsLife() throws Exception {
        mDaemon.auditNumber = 0;
        mPresenter.start();
        assertShown("The first audit has not finished");

        mDaemon.addFinding("a", Verdict.FAIL);
        mDaemon.completeAudit();
        assertShown("Failed checks: 1");

        mDaemon.die();
        assertShown("The conformance service is not running");

        mDevice.startDaemon().addFinding("a", Verdict.PASS);
        mDevice.advance(1_000);
        assertShown("No check failed");
    }

    @Test
    public void aRefusalIsExplained() {
        mDaemon.beforeCall = () -> {
            throw new SecurityException();
        };
        mPresenter.start();
        mPresenter.refresh();
        assertShown("message: The conformance service refused this app",
                "The conformance service refused this app");
    }

    @Test
    public void aHiddenScreenHearsNothingAndHoldsNoListener() {
        mPresenter.start();
        mDevice.settle();
        mPresenter.refresh();
        mPresenter.stop();
        assertShown();
        assertEquals(List.of(), mDaemon.listeners);
    }

    @Test
    public void aThrottledRefreshSaysHowLongToWait() {
        start();
        mPresenter.refresh();
        assertEquals(1, mDaemon.charged.size());
        mDaemon.requestResult.status = RequestStatus.THROTTLED;
        mDaemon.requestResult.retryAfterMillis = 2_000;
        mPresenter.refresh();
        mDaemon.requestResult.retryAfterMillis = 2_001;
        mPresenter.refresh();
        assertShown("message: Auditing…", "message: Too many refreshes. Try again in 2 s.",
                "message: Too many refreshes. Try again in 3 s.");
    }

    @Test
    public void aProbeIsFollowedFromItsStartToItsEnd() throws Exception {
        ProbeStatus storage = mDaemon.probes.get(Probe.STORAGE);
        storage.state = ProbeState.NOT_RUN;
        start();
        assertStorage("Not run on this build. Tap to start.", 0);

        storage.limitMillis = 90_000;
        mPresenter.startProbe(Probe.STORAGE);
        assertStorage("Waiting for the other probe…", 1);
        storage.elapsedMillis = 9_500;
        mTicks.remove().run();
        assertStorage("Running for 9 s, of at most 90 s", 1);
        mDaemon.completeAudit();
        assertStorage("Running for 9 s, of at most 90 s", 1);

        mDaemon.finishProbe(Probe.STORAGE);
        mDevice.settle();
        mTicks.remove().run();
        assertStorage("Measured at 0. Tap to repeat.", 0);
    }

    @Test
    public void pollingEndsWhenTheScreenIsHiddenOrTheDaemonDies() {
        mDaemon.probes.get(Probe.STORAGE).state = ProbeState.RUNNING;
        start();
        mPresenter.stop();
        mTicks.remove().run();
        assertEquals(0, mTicks.size());

        start();
        mDaemon.dieSilently();
        mTicks.remove().run();
        assertShown("The conformance service is not running");
        assertEquals(0, mTicks.size());
    }

    @Test
    public void aThrottledProbeSaysHowLongToWait() {
        start();
        mDaemon.probes.get(Probe.SENSORS).state = ProbeState.SUCCEEDED;
        mDaemon.requestResult.status = RequestStatus.THROTTLED;
        mDaemon.requestResult.retryAfterMillis = 599_001;
        mPresenter.startProbe(Probe.SENSORS);
        assertShown("message: Too many probes. Try again in 600 s.");
    }

    @Test
    public void sharingHandsOverTheSavedReport() throws Exception {
        start();
        SharedReports reports = new SharedReports(cache.getRoot());
        List<String> sent = new ArrayList<>();
        mPresenter.share(reports, sent::add);
        assertShown();
        assertEquals("text", Files.readString(reports.find(sent.get(0)).toPath()));
    }

    @Test
    public void aReportThatCannotBeSavedIsNotSent() throws Exception {
        start();
        mPresenter.share(new SharedReports(cache.newFile()), mShown::add);
        mDaemon.die();
        mPresenter.share(new SharedReports(cache.getRoot()), mShown::add);
        assertShown("message: The report could not be saved",
                "message: The conformance service is not running",
                "The conformance service is not running");
    }

    private void start() {
        mPresenter.start();
        assertShown("Nothing could be checked");
    }

    private void settle() {
        mDevice.settle();
        while (!mMain.isEmpty()) {
            mMain.remove().run();
        }
    }

    private void assertStorage(String text, int ticksDue) {
        settle();
        assertEquals(text, mRows.get(mRows.size() - 1).text());
        assertEquals(ticksDue, mTicks.size());
    }

    private void assertShown(String... expected) {
        settle();
        assertEquals(List.of(expected), mShown);
        mShown.clear();
    }
}
