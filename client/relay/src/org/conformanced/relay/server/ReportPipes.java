// SPDX-License-Identifier: Apache-2.0

package org.conformanced.relay.server;

import android.os.ParcelFileDescriptor;
import android.os.RemoteException;

import org.conformanced.IConformanceService;
import org.conformanced.relay.RelayProtocol;

import java.io.IOException;
import java.io.InputStream;
import java.io.OutputStream;
import java.util.ArrayList;
import java.util.Collections;
import java.util.List;

/**
 * Copies the daemon's report files into pipes of the relay's own. SELinux lets any app read another
 * app's pipe, but Binder would fail a call that handed it one of the daemon's descriptors.
 */
final class ReportPipes {
    /** A pipe that is not read holds a thread and a report, until its reader closes it or dies. */
    static final int MAX_PER_UID = 4;

    private static final int BUFFER_BYTES = 8192;

    /** The uid of each pipe that is being fed. Guarded by this. */
    private final List<Integer> mReaders = new ArrayList<>();

    /** Returns a pipe that carries the file, and whose reader gets an error if it is cut short. */
    ParcelFileDescriptor open(int uid, DaemonCall<ParcelFileDescriptor> opener)
            throws RemoteException, IOException {
        reserve(uid);
        ParcelFileDescriptor file = null;
        try {
            file = opener.make();
            return feed(uid, file, ParcelFileDescriptor.createReliablePipe());
        } catch (RemoteException | IOException | RuntimeException e) {
            release(uid);
            if (file != null) {
                file.close();
            }
            throw e;
        }
    }

    private ParcelFileDescriptor feed(
            int uid, ParcelFileDescriptor file, ParcelFileDescriptor[] pipe) {
        Thread thread = new Thread(() -> copy(uid, file, pipe[1]), "conformance-report");
        thread.setDaemon(true);
        thread.start();
        // The stub closes this end once it is in the reply.
        return pipe[0];
    }

    private void copy(int uid, ParcelFileDescriptor file, ParcelFileDescriptor sink) {
        try (OutputStream output = new ParcelFileDescriptor.AutoCloseOutputStream(sink)) {
            try (InputStream input = new ParcelFileDescriptor.AutoCloseInputStream(file)) {
                byte[] buffer = new byte[BUFFER_BYTES];
                for (int count = input.read(buffer); count >= 0; count = input.read(buffer)) {
                    output.write(buffer, 0, count);
                }
            } catch (IOException e) {
                sink.closeWithError("the relay could not copy the report: " + e);
            } finally {
                release(uid);
            }
        } catch (IOException expected) {
            // The reader has gone, so there is nobody to tell.
        }
    }

    private synchronized void reserve(int uid) {
        if (Collections.frequency(mReaders, uid) >= MAX_PER_UID) {
            throw RelayProtocol.encodeError(IConformanceService.ERROR_INTERNAL,
                    "this uid has " + MAX_PER_UID + " reports open that it has not read");
        }
        mReaders.add(uid);
    }

    private synchronized void release(int uid) {
        mReaders.remove(Integer.valueOf(uid));
    }
}
