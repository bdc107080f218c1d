// SPDX-License-Identifier: Apache-2.0
///////////////////////////////////////////////////////////////////////////////
// THIS FILE IS IMMUTABLE. DO NOT EDIT IN ANY CASE.                          //
///////////////////////////////////////////////////////////////////////////////

// This file is a snapshot of an AIDL file. Do not edit it manually. There are
// two cases:
// 1). this is a frozen version file - do not edit this in any case.
// 2). this is a 'current' file. If you make a backwards compatible change to
//     the interface (from the latest frozen version), the build system will
//     prompt you to update this file with `m <name>-update-api`.
//
// You must not make a backward incompatible change to any AIDL file built
// with the aidl_interface module type with versions property set. The module
// type is used to build AIDL files in a way that they can be used across
// independently updatable components of the system. If a device is shipped
// with such a backward incompatible change, it has a high risk of breaking
// later when a module using the interface is updated, e.g., Mainline modules.

package org.conformanced;
@VintfStability
interface IConformanceService {
  org.conformanced.Summary getSummary();
  org.conformanced.FindingPage getFindings(in org.conformanced.FindingFilter filter, int offset, int limit);
  org.conformanced.Finding getFinding(@utf8InCpp String rule);
  ParcelFileDescriptor openReport(org.conformanced.ReportFormat format);
  org.conformanced.RequestResult refresh();
  org.conformanced.HistoryPage getHistory(long afterSequence, int limit);
  void registerListener(org.conformanced.IConformanceListener listener);
  void unregisterListener(org.conformanced.IConformanceListener listener);
  org.conformanced.RequestResult startProbe(org.conformanced.Probe probe);
  org.conformanced.ProbeStatus getProbeStatus(org.conformanced.Probe probe);
  org.conformanced.RequestResult refreshFor(int uid);
  org.conformanced.RequestResult startProbeFor(org.conformanced.Probe probe, int uid);
  const int ERROR_NO_REPORT = 1;
  const int ERROR_NO_SUCH_RULE = 2;
  const int ERROR_TOO_MANY_LISTENERS = 3;
  const int ERROR_PROBE_DISABLED = 4;
  const int ERROR_INTERNAL = 5;
  const int MAX_PAGE_SIZE = 100;
  const int MAX_LISTENERS_PER_UID = 8;
}
