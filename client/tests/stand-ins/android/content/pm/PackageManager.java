// SPDX-License-Identifier: Apache-2.0

package android.content.pm;

/** The installed apps. */
public abstract class PackageManager {
    /** No such app is installed. */
    public static class NameNotFoundException extends Exception {}

    public abstract ApplicationInfo getApplicationInfo(String packageName, int flags)
            throws NameNotFoundException;
}
