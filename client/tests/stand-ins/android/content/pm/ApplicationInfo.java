// SPDX-License-Identifier: Apache-2.0

package android.content.pm;

/** An installed app. */
public class ApplicationInfo {
    public static final int FLAG_SYSTEM = 1;

    public int flags;
}
