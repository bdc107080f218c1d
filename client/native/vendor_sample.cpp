// SPDX-License-Identifier: Apache-2.0

// A vendor process that asks conformanced for an audit, waits for it, and prints the fails.
// It exits with 0 once it has printed them, and with 1 if it could not.

#include <aidl/org/conformanced/BnConformanceListener.h>
#include <aidl/org/conformanced/IConformanceService.h>
#include <android/binder_manager.h>
#include <android/binder_process.h>
#include <sys/stat.h>

#include <chrono>
#include <cinttypes>
#include <condition_variable>
#include <cstdio>
#include <cstdlib>
#include <memory>
#include <mutex>
#include <string>
#include <vector>

namespace {

using aidl::org::conformanced::BnConformanceListener;
using aidl::org::conformanced::Change;
using aidl::org::conformanced::Finding;
using aidl::org::conformanced::FindingFilter;
using aidl::org::conformanced::FindingPage;
using aidl::org::conformanced::IConformanceService;
using aidl::org::conformanced::ProbeStatus;
using aidl::org::conformanced::ReportFormat;
using aidl::org::conformanced::RequestResult;
using aidl::org::conformanced::RequestStatus;
using aidl::org::conformanced::Summary;
using aidl::org::conformanced::Verdict;
using ndk::ScopedAStatus;

constexpr std::chrono::seconds kAuditTimeout{60};
constexpr int kMaxAttempts = 5;

class AuditWaiter : public BnConformanceListener {
  public:
    ScopedAStatus onAuditCompleted(const Summary& summary) override {
        std::lock_guard lock(mMutex);
        mAuditNumber = summary.auditNumber;
        mCompleted.notify_all();
        return ScopedAStatus::ok();
    }

    ScopedAStatus onVerdictsChanged(const std::vector<Change>&) override {
        return ScopedAStatus::ok();
    }

    ScopedAStatus onProbeFinished(const ProbeStatus&) override { return ScopedAStatus::ok(); }

    bool waitFor(int64_t auditNumber) {
        std::unique_lock lock(mMutex);
        return mCompleted.wait_for(lock, kAuditTimeout,
                                   [&] { return mAuditNumber >= auditNumber; });
    }

  private:
    std::mutex mMutex;
    std::condition_variable mCompleted;
    int64_t mAuditNumber = 0;
};

bool fail(const std::string& why) {
    std::fprintf(stderr, "conformance_vendor_sample: %s\n", why.c_str());
    return false;
}

bool check(const ScopedAStatus& status) {
    return status.isOk() || fail(status.getDescription());
}

bool audit(IConformanceService& service) {
    auto waiter = ndk::SharedRefBase::make<AuditWaiter>();
    RequestResult request;
    if (!check(service.registerListener(waiter)) || !check(service.refresh(&request))) {
        return false;
    }
    if (request.status == RequestStatus::THROTTLED) {
        std::printf("throttled for %" PRId64 " ms; using the last audit\n",
                    request.retryAfterMillis);
    } else if (!waiter->waitFor(request.auditNumber)) {
        return fail("the audit did not end in time");
    }
    return check(service.unregisterListener(waiter));
}

bool printSummary(IConformanceService& service) {
    int32_t version = 0;
    Summary summary;
    if (!check(service.getInterfaceVersion(&version)) || !check(service.getSummary(&summary))) {
        return false;
    }
    if (!summary.error.empty()) return fail(summary.error);
    std::printf("interface %d, audit %" PRId64 " of %s: %d fail, %d pass, %d unknown\n", version,
                summary.auditNumber, summary.fingerprint.c_str(), summary.failCount,
                summary.passCount, summary.unknownCount);
    return true;
}

// Joins the pages of one audit, and starts again if the findings change between two.
bool readFindings(IConformanceService& service, const FindingFilter& filter,
                  std::vector<Finding>* findings) {
    for (int attempt = 0; attempt < kMaxAttempts; attempt++) {
        findings->clear();
        FindingPage page;
        if (!check(service.getFindings(filter, 0, 0, &page))) return false;
        const int64_t auditNumber = page.auditNumber;
        const int32_t total = page.total;
        while (page.auditNumber == auditNumber && page.total == total) {
            findings->insert(findings->end(), page.findings.begin(), page.findings.end());
            if (page.nextOffset < 0) return true;
            if (!check(service.getFindings(filter, page.nextOffset, 0, &page))) return false;
        }
    }
    return fail("the report kept changing while it was read");
}

bool printFails(IConformanceService& service) {
    FindingFilter filter;
    filter.verdicts = {Verdict::FAIL};
    std::vector<Finding> fails;
    if (!readFindings(service, filter, &fails)) return false;
    for (const Finding& finding : fails) {
        std::printf("FAIL %s [%s]\n  fix: %s\n", finding.rule.c_str(), finding.authority.c_str(),
                    finding.fix.c_str());
    }
    return true;
}

bool printReportSize(IConformanceService& service) {
    ndk::ScopedFileDescriptor report;
    if (!check(service.openReport(ReportFormat::JSON, &report))) return false;
    struct stat status;
    if (fstat(report.get(), &status) != 0) return fail("cannot examine the report's file");
    std::printf("the JSON report has %lld bytes\n", static_cast<long long>(status.st_size));
    return true;
}

bool run() {
    // The daemon can be switched off, and then AServiceManager_waitForService would never return.
    const std::string name = std::string(IConformanceService::descriptor) + "/default";
    std::shared_ptr<IConformanceService> service = IConformanceService::fromBinder(
            ndk::SpAIBinder(AServiceManager_checkService(name.c_str())));
    if (service == nullptr) {
        return fail("conformanced is not running, or this domain is not a conformanced_client");
    }
    return audit(*service) && printSummary(*service) && printFails(*service) &&
           printReportSize(*service);
}

}  // namespace

int main() {
    // The listener is called on these threads.
    ABinderProcess_startThreadPool();
    return run() ? EXIT_SUCCESS : EXIT_FAILURE;
}
