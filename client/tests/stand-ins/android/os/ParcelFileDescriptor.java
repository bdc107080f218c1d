// SPDX-License-Identifier: Apache-2.0

package android.os;

import java.io.FilterInputStream;
import java.io.InputStream;

/** An open file, which here is any stream. */
public class ParcelFileDescriptor {
    private final InputStream mContent;

    public ParcelFileDescriptor(InputStream content) {
        mContent = content;
    }

    /** Reads the file, and closes it when closed. */
    public static class AutoCloseInputStream extends FilterInputStream {
        public AutoCloseInputStream(ParcelFileDescriptor file) {
            super(file.mContent);
        }
    }
}
