// SPDX-License-Identifier: Apache-2.0

package android.os;

import java.util.Map;
import java.util.concurrent.ConcurrentHashMap;

/** Binders by name. */
public final class ServiceManager {
    private static final Map<String, IBinder> SERVICES = new ConcurrentHashMap<>();

    private ServiceManager() {}

    public static void addService(String name, IBinder service) {
        SERVICES.put(name, service);
    }

    public static IBinder checkService(String name) {
        return SERVICES.get(name);
    }
}
