// SPDX-License-Identifier: Apache-2.0

package org.conformanced.client;

import android.os.DeadObjectException;
import android.os.ParcelFileDescriptor;
import android.os.RemoteException;
import android.os.ServiceSpecificException;

import org.conformanced.Change;
import org.conformanced.Finding;
import org.conformanced.FindingFilter;
import org.conformanced.FindingPage;
import org.conformanced.HistoryPage;
import org.conformanced.IConformanceListener;
import org.conformanced.IConformanceService;
import org.conformanced.Probe;
import org.conformanced.ProbeState;
import org.conformanced.ProbeStatus;
import org.conformanced.ReportFormat;
import org.conformanced.RequestResult;
import org.conformanced.RequestStatus;
import org.conformanced.Summary;
import org.conformanced.Verdict;

import java.io.ByteArrayInputStream;
import java.nio.charset.StandardCharsets;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.concurrent.atomic.AtomicInteger;

/** One life of a daemon that behaves as the AIDL describes, with pages of two items. */
public final class FakeDaemon extends IConformanceService.Stub {
    /** Stands for the uid that called the daemon. */
    public static final int OWN_CALLER = -1;

    private static final int PAGE_SIZE = 2;

    public final List<Finding> findings = new ArrayList<>();
    public final List<Change> history;
    public final List<IConformanceListener> listeners = new ArrayList<>();
    public final Map<Integer, ProbeStatus> probes =
            Map.of(Probe.SENSORS, disabled(Probe.SENSORS), Probe.STORAGE, disabled(Probe.STORAGE));
    /** The uid that each refresh and probe counted against. */
    public final List<Integer> charged = new ArrayList<>();
    public final AtomicInteger openFiles = new AtomicInteger();
    public final RequestResult requestResult = new RequestResult();
    public long auditNumber = 1;
    public String auditError = "";
    public String configError = "";
    public String fingerprint = "acme/one";
    public String textReport = "text";
    public ParcelFileDescriptor lastFile;
    public int version = VERSION;
    /** Runs at the start of every call, and may throw. */
    public Runnable beforeCall = () -> {};

    FakeDaemon(List<Change> storedHistory) {
        history = storedHistory;
    }

    /** Adds a finding whose title is its rule's name, and whose other text is empty. */
    public Finding addFinding(String rule, int verdict) {
        Finding finding = new Finding();
        finding.rule = rule;
        finding.title = rule;
        finding.verdict = verdict;
        finding.requirements = new String[0];
        finding.evidence = new String[0];
        finding.observed = "";
        finding.expected = "";
        finding.fix = "";
        finding.cts = "";
        finding.waiverReason = "";
        findings.add(finding);
        return finding;
    }

    /** Records a change from pass to fail, and tells nobody. */
    public Change record(String rule) {
        Change change = new Change();
        change.sequence = lastSequence() + 1;
        change.fingerprint = fingerprint;
        change.rule = rule;
        change.fromVerdict = Verdict.PASS;
        change.toVerdict = Verdict.FAIL;
        history.add(change);
        return change;
    }

    /** Ends an audit, and tells the listeners of these changes. */
    public void completeAudit(Change... changes) throws RemoteException {
        auditNumber++;
        for (IConformanceListener listener : listeners) {
            if (changes.length > 0) {
                listener.onVerdictsChanged(changes);
            }
            listener.onAuditCompleted(summary());
        }
    }

    /** Ends a probe with success, and tells the listeners. */
    public void finishProbe(int probe) throws RemoteException {
        probes.get(probe).state = ProbeState.SUCCEEDED;
        for (IConformanceListener listener : listeners) {
            listener.onProbeFinished(probes.get(probe));
        }
    }

    @Override
    public Summary getSummary() throws RemoteException {
        enter();
        return summary();
    }

    @Override
    public FindingPage getFindings(FindingFilter filter, int offset, int limit)
            throws RemoteException {
        enterWithReport();
        Finding[] matches = findings.stream()
                .filter(finding -> filter.verdicts.length == 0
                        || Arrays.stream(filter.verdicts).anyMatch(v -> v == finding.verdict))
                .toArray(Finding[]::new);
        int end = Math.min(offset + PAGE_SIZE, matches.length);
        FindingPage page = new FindingPage();
        page.auditNumber = auditNumber;
        page.total = matches.length;
        page.findings = Arrays.copyOfRange(matches, Math.min(offset, end), end);
        page.nextOffset = end < matches.length ? end : -1;
        return page;
    }

    @Override
    public Finding getFinding(String rule) throws RemoteException {
        enterWithReport();
        return findings.stream().filter(finding -> finding.rule.equals(rule)).findAny()
                .orElseThrow(() -> new ServiceSpecificException(ERROR_NO_SUCH_RULE, rule));
    }

    @Override
    public ParcelFileDescriptor openReport(int format) throws RemoteException {
        enterWithReport();
        String report = format == ReportFormat.TEXT ? textReport : "{}";
        openFiles.incrementAndGet();
        lastFile = new ParcelFileDescriptor(
                new ByteArrayInputStream(report.getBytes(StandardCharsets.UTF_8)) {
                    @Override
                    public void close() {
                        openFiles.decrementAndGet();
                    }
                });
        return lastFile;
    }

    @Override
    public RequestResult refresh() throws RemoteException {
        enter();
        charged.add(OWN_CALLER);
        return requestResult;
    }

    @Override
    public HistoryPage getHistory(long afterSequence, int limit) throws RemoteException {
        enter();
        Change[] later = history.stream()
                .filter(change -> change.sequence > afterSequence).toArray(Change[]::new);
        HistoryPage page = new HistoryPage();
        page.changes = Arrays.copyOf(later, Math.min(PAGE_SIZE, later.length));
        page.more = later.length > PAGE_SIZE;
        return page;
    }

    @Override
    public void registerListener(IConformanceListener listener) throws RemoteException {
        enter();
        if (listeners.size() == MAX_LISTENERS_PER_UID) {
            throw new ServiceSpecificException(ERROR_TOO_MANY_LISTENERS, "too many listeners");
        }
        listeners.add(listener);
    }

    @Override
    public void unregisterListener(IConformanceListener listener) throws RemoteException {
        enter();
        listeners.remove(listener);
    }

    @Override
    public RequestResult startProbe(int probe) throws RemoteException {
        enter();
        return queueProbe(probe, OWN_CALLER);
    }

    @Override
    public ProbeStatus getProbeStatus(int probe) throws RemoteException {
        enter();
        return probes.get(probe);
    }

    @Override
    public RequestResult refreshFor(int uid) throws RemoteException {
        enterVersionTwo();
        charged.add(uid);
        return requestResult;
    }

    @Override
    public RequestResult startProbeFor(int probe, int uid) throws RemoteException {
        enterVersionTwo();
        return queueProbe(probe, uid);
    }

    @Override
    public int getInterfaceVersion() {
        return version;
    }

    @Override
    public String getInterfaceHash() {
        return HASH;
    }

    private void enter() throws DeadObjectException {
        beforeCall.run();
        if (!isBinderAlive()) {
            throw new DeadObjectException();
        }
    }

    private void enterVersionTwo() throws RemoteException {
        enter();
        if (version < 2) {
            throw new RemoteException();
        }
    }

    private RequestResult queueProbe(int probe, int uid) {
        if (probes.get(probe).state == ProbeState.DISABLED) {
            throw new ServiceSpecificException(ERROR_PROBE_DISABLED, "probe " + probe + " is off");
        }
        charged.add(uid);
        if (requestResult.status != RequestStatus.THROTTLED) {
            probes.get(probe).state = ProbeState.RUNNING;
        }
        return requestResult;
    }

    private static ProbeStatus disabled(int probe) {
        ProbeStatus status = new ProbeStatus();
        status.probe = probe;
        status.state = ProbeState.DISABLED;
        status.error = "it is off";
        return status;
    }

    private void enterWithReport() throws DeadObjectException {
        enter();
        if (auditNumber == 0 || !auditError.isEmpty()) {
            throw new ServiceSpecificException(ERROR_NO_REPORT, "no report");
        }
    }

    private Summary summary() {
        Summary summary = new Summary();
        summary.auditNumber = auditNumber;
        summary.timeMillis = 1000;
        summary.error = auditError;
        summary.configError = configError;
        summary.fingerprint = fingerprint;
        summary.release = "14";
        summary.cdd = "12";
        summary.passCount = count(Verdict.PASS);
        summary.failCount = count(Verdict.FAIL);
        summary.warnCount = count(Verdict.WARN);
        summary.unknownCount = count(Verdict.UNKNOWN);
        summary.notApplicableCount = count(Verdict.NOT_APPLICABLE);
        summary.waivedCount = count(Verdict.WAIVED);
        summary.lastSequence = lastSequence();
        return summary;
    }

    private int count(int verdict) {
        return (int) findings.stream().filter(finding -> finding.verdict == verdict).count();
    }

    private long lastSequence() {
        return history.isEmpty() ? 0 : history.get(history.size() - 1).sequence;
    }
}
