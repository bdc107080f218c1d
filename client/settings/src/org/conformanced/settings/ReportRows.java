// SPDX-License-Identifier: Apache-2.0

package org.conformanced.settings;

import org.conformanced.Finding;
import org.conformanced.FindingFilter;
import org.conformanced.Summary;
import org.conformanced.Verdict;
import org.conformanced.client.ConformanceClient;
import org.conformanced.client.ConformanceException;

import java.util.ArrayList;
import java.util.Collections;
import java.util.Comparator;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.StringJoiner;

/** The main page: the summary and the probes, then the findings by verdict, worst first. */
final class ReportRows implements Page {
    private static final int[] LISTED_VERDICTS = {
        Verdict.FAIL, Verdict.WARN, Verdict.WAIVED, Verdict.UNKNOWN, Verdict.PASS,
    };

    private final Strings mStrings;
    private final ProbeRows mProbes;

    ReportRows(Strings strings) {
        mStrings = strings;
        mProbes = new ProbeRows(strings);
    }

    @Override
    public List<Row> load(ConformanceClient client) throws ConformanceException {
        Summary summary = client.getSummary();
        if (!summary.error.isEmpty()) {
            return Collections.singletonList(
                    Row.item(mStrings.get(R.string.audit_failed), summary.error));
        }
        FindingFilter filter = new FindingFilter();
        filter.verdicts = LISTED_VERDICTS.clone();
        List<Finding> findings = client.getFindings(filter);

        List<Row> rows = new ArrayList<>();
        rows.add(Row.item(headline(summary), counts(summary)));
        if (!summary.configError.isEmpty()) {
            rows.add(Row.item(mStrings.get(R.string.config_error), summary.configError));
        }
        rows.add(Row.item(mStrings.get(R.string.device_title), mStrings.get(R.string.device,
                summary.release, summary.cdd, mStrings.time(summary.timeMillis),
                summary.fingerprint)));
        rows.add(Row.item(mStrings.get(R.string.limits_title),
                mStrings.get(R.string.limits, summary.uncheckedCount)));
        rows.addAll(mProbes.load(client));
        for (int verdict : LISTED_VERDICTS) {
            addSection(rows, verdict, findings);
        }
        return rows;
    }

    @Override
    public List<Row> advance(ConformanceClient client, List<Row> shown)
            throws ConformanceException {
        return mProbes.advance(client, shown);
    }

    private String headline(Summary summary) {
        if (summary.failCount > 0) {
            return mStrings.get(R.string.headline_fails, summary.failCount);
        }
        boolean decided = summary.passCount + summary.warnCount + summary.waivedCount > 0;
        return mStrings.get(decided ? R.string.headline_no_fails : R.string.headline_no_evidence);
    }

    private String counts(Summary summary) {
        return String.join("\n",
                count(Verdict.WARN, summary.warnCount),
                count(Verdict.WAIVED, summary.waivedCount),
                count(Verdict.UNKNOWN, summary.unknownCount),
                count(Verdict.PASS, summary.passCount),
                count(Verdict.NOT_APPLICABLE, summary.notApplicableCount));
    }

    private String count(int verdict, int count) {
        return mStrings.get(R.string.verdict_count, mStrings.verdict(verdict), count);
    }

    private void addSection(List<Row> rows, int verdict, List<Finding> findings) {
        List<Finding> section = new ArrayList<>(findings);
        section.removeIf(finding -> finding.verdict != verdict);
        if (section.isEmpty()) {
            return;
        }
        rows.add(Row.heading(count(verdict, section.size())));
        if (verdict == Verdict.UNKNOWN) {
            addByNeed(rows, section);
        } else {
            section.forEach(finding -> rows.add(row(finding, text(finding))));
        }
    }

    /** The step that would settle the most comes first. */
    private void addByNeed(List<Row> rows, List<Finding> unknowns) {
        Map<String, List<Finding>> byCause = new LinkedHashMap<>();
        for (Finding finding : unknowns) {
            byCause.computeIfAbsent(cause(finding), cause -> new ArrayList<>()).add(finding);
        }
        List<List<Finding>> groups = new ArrayList<>(byCause.values());
        groups.sort(Comparator.comparingInt(group -> -group.size()));
        for (List<Finding> group : groups) {
            String cause = cause(group.get(0));
            rows.add(Row.heading(mStrings.get(R.string.unknown_group, cause, group.size())));
            for (Finding finding : group) {
                // Without a need, the heading has said what was observed.
                rows.add(row(finding, finding.need.isEmpty() ? "" : text(finding)));
            }
        }
    }

    private String cause(Finding unknown) {
        return unknown.need.isEmpty()
                ? unknown.observed : mStrings.get(R.string.finding_need, unknown.need);
    }

    private Row row(Finding finding, String text) {
        return Row.item(finding.title, text, details(finding));
    }

    private String text(Finding finding) {
        StringJoiner lines = new StringJoiner("\n");
        add(lines, R.string.finding_observed, finding.observed);
        if (finding.verdict == Verdict.FAIL || finding.verdict == Verdict.WARN) {
            add(lines, R.string.finding_expected, finding.expected);
            add(lines, R.string.finding_fix, finding.fix);
            add(lines, R.string.finding_authority, mStrings.authority(finding.authority));
        }
        add(lines, R.string.finding_waiver, finding.waiverReason);
        return lines.toString();
    }

    private String details(Finding finding) {
        StringJoiner parts = new StringJoiner("\n\n");
        add(parts, R.string.finding_verdict, mStrings.verdict(finding.verdict));
        add(parts,
                finding.partial
                        ? R.string.finding_requirements_partial : R.string.finding_requirements,
                String.join(", ", finding.requirements));
        add(parts, R.string.finding_authority, mStrings.authority(finding.authority));
        add(parts, R.string.finding_observed, finding.observed);
        add(parts, R.string.finding_expected, finding.expected);
        add(parts, R.string.finding_fix, finding.fix);
        add(parts, R.string.finding_need, finding.need);
        add(parts, R.string.finding_waiver, finding.waiverReason);
        add(parts, R.string.finding_evidence, String.join("\n", finding.evidence));
        add(parts, R.string.finding_cts, finding.cts);
        add(parts, R.string.finding_rule, finding.rule);
        return parts.toString();
    }

    private void add(StringJoiner parts, int label, String value) {
        if (!value.isEmpty()) {
            parts.add(mStrings.get(label, value));
        }
    }
}
