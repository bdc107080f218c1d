// SPDX-License-Identifier: Apache-2.0

package android.content;

/** An explicit intent. */
public class Intent {
    private ComponentName mComponent;

    public Intent setComponent(ComponentName component) {
        mComponent = component;
        return this;
    }

    public ComponentName getComponent() {
        return mComponent;
    }
}
