// SPDX-License-Identifier: Apache-2.0

package android.os;

import java.io.Closeable;
import java.io.FilterInputStream;
import java.io.FilterOutputStream;
import java.io.IOException;
import java.io.InputStream;
import java.io.OutputStream;
import java.nio.channels.Channels;
import java.nio.channels.Pipe;

/** An open file, which here is any stream, or an end of a real pipe. */
public class ParcelFileDescriptor implements Closeable {
    private final Closeable mStream;
    private ParcelFileDescriptor mReader;
    private volatile String mPeersError;

    public ParcelFileDescriptor(Closeable stream) {
        mStream = stream;
    }

    public static ParcelFileDescriptor[] createReliablePipe() throws IOException {
        Pipe pipe = Pipe.open();
        ParcelFileDescriptor writer =
                new ParcelFileDescriptor(Channels.newOutputStream(pipe.sink()));
        writer.mReader = new ParcelFileDescriptor(Channels.newInputStream(pipe.source()));
        return new ParcelFileDescriptor[] {writer.mReader, writer};
    }

    public void closeWithError(String message) throws IOException {
        mReader.mPeersError = message;
        close();
    }

    @Override
    public void close() throws IOException {
        mStream.close();
    }

    /** Reads the file, throws its writer's error at the end, and closes it when closed. */
    public static class AutoCloseInputStream extends FilterInputStream {
        private final ParcelFileDescriptor mFile;

        public AutoCloseInputStream(ParcelFileDescriptor file) {
            super((InputStream) file.mStream);
            mFile = file;
        }

        @Override
        public int read(byte[] buffer, int offset, int length) throws IOException {
            int count = super.read(buffer, offset, length);
            if (count < 0 && mFile.mPeersError != null) {
                throw new IOException("Remote error: " + mFile.mPeersError);
            }
            return count;
        }
    }

    /** Writes the file, and closes it when closed. */
    public static class AutoCloseOutputStream extends FilterOutputStream {
        public AutoCloseOutputStream(ParcelFileDescriptor file) {
            super((OutputStream) file.mStream);
        }

        @Override
        public void write(byte[] buffer, int offset, int length) throws IOException {
            out.write(buffer, offset, length);
        }
    }
}
