// SPDX-License-Identifier: Apache-2.0

package android.os;

/** A binder in this process, which as on Android never dies. */
public class Binder implements IBinder {
    @Override
    public void linkToDeath(DeathRecipient recipient, int flags) throws RemoteException {}

    @Override
    public boolean unlinkToDeath(DeathRecipient recipient, int flags) {
        return true;
    }
}
