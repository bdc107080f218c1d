// SPDX-License-Identifier: Apache-2.0

package org.conformanced.client;

import org.conformanced.IConformanceListener;

/** The SDK's copy of the interface is not versioned, so its stub needs nothing more. */
abstract class ListenerStub extends IConformanceListener.Stub {}
