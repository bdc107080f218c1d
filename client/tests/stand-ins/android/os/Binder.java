// SPDX-License-Identifier: Apache-2.0

package android.os;

import java.util.ArrayList;
import java.util.List;
import java.util.NoSuchElementException;

/** A binder that a test can treat as another process's, and kill. */
public class Binder implements IBinder {
    private static final ThreadLocal<Integer> CALLING_UID = ThreadLocal.withInitial(() -> -1);

    /** Not on Android. */
    public final List<DeathRecipient> deathRecipients = new ArrayList<>();

    private volatile boolean mDead;

    public static int getCallingUid() {
        return CALLING_UID.get();
    }

    public static int getCallingPid() {
        return getCallingUid() + 1;
    }

    /** Not on Android: says whose calls this thread makes from now on. */
    public static void callAs(int uid) {
        CALLING_UID.set(uid);
    }

    /** Not on Android: dies, and has yet to send the death notices. */
    public void dieSilently() {
        mDead = true;
    }

    /** Not on Android: dies, and sends the death notices. */
    public void die() {
        dieSilently();
        List.copyOf(deathRecipients).forEach(DeathRecipient::binderDied);
    }

    @Override
    public boolean isBinderAlive() {
        return !mDead;
    }

    @Override
    public void linkToDeath(DeathRecipient recipient, int flags) throws RemoteException {
        if (mDead) {
            throw new DeadObjectException();
        }
        deathRecipients.add(recipient);
    }

    @Override
    public boolean unlinkToDeath(DeathRecipient recipient, int flags) {
        if (!mDead && !deathRecipients.remove(recipient)) {
            throw new NoSuchElementException("Death link does not exist");
        }
        return !mDead;
    }
}
