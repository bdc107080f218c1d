// SPDX-License-Identifier: Apache-2.0

package android.os;

/** The part of Android's IBinder that the library uses. */
public interface IBinder {
    /** Is told when a binder's process dies. */
    interface DeathRecipient {
        void binderDied();
    }

    boolean isBinderAlive();

    void linkToDeath(DeathRecipient recipient, int flags) throws RemoteException;

    boolean unlinkToDeath(DeathRecipient recipient, int flags);
}
