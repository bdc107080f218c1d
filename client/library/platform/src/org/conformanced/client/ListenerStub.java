// SPDX-License-Identifier: Apache-2.0

package org.conformanced.client;

import org.conformanced.IConformanceListener;

/** The stub of the frozen interface, which has to state its version. */
abstract class ListenerStub extends IConformanceListener.Stub {
    @Override
    public int getInterfaceVersion() {
        return IConformanceListener.VERSION;
    }

    @Override
    public String getInterfaceHash() {
        return IConformanceListener.HASH;
    }
}
