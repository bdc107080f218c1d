// SPDX-License-Identifier: Apache-2.0

package android.os;

/** System properties, which here are the JVM's. */
public final class SystemProperties {
    private SystemProperties() {}

    public static boolean getBoolean(String name, boolean otherwise) {
        String value = System.getProperty(name, "");
        return value.isEmpty() ? otherwise : value.equals("1") || value.equals("true");
    }
}
