// SPDX-License-Identifier: Apache-2.0

package org.conformanced.client;

/** ServiceManager is outside the public SDK, so this library has only the relay. */
final class DirectRoute {
    private DirectRoute() {}

    static Route open() {
        throw new UnsupportedOperationException(
                "an app built on the SDK has to use ConformanceClient.bind(context)");
    }
}
