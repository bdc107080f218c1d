// SPDX-License-Identifier: Apache-2.0

package android.content;

/** A package and one of its classes. */
public final class ComponentName {
    private final String mName;

    public ComponentName(String packageName, String className) {
        mName = packageName + "/" + className;
    }

    public String flattenToString() {
        return mName;
    }
}
