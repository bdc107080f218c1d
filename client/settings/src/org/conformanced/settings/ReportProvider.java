// SPDX-License-Identifier: Apache-2.0

package org.conformanced.settings;

import android.content.ContentProvider;
import android.content.ContentResolver;
import android.content.ContentValues;
import android.database.Cursor;
import android.database.MatrixCursor;
import android.net.Uri;
import android.os.ParcelFileDescriptor;
import android.provider.OpenableColumns;

import java.io.File;
import java.io.FileNotFoundException;

/** Serves a shared report, read-only, to the app that the user chose. */
public final class ReportProvider extends ContentProvider {
    private static final String AUTHORITY = "org.conformanced.settings.reports";
    private static final String[] COLUMNS = {OpenableColumns.DISPLAY_NAME, OpenableColumns.SIZE};

    static Uri uriOf(String reportName) {
        return new Uri.Builder()
                .scheme(ContentResolver.SCHEME_CONTENT)
                .authority(AUTHORITY)
                .appendPath(reportName)
                .build();
    }

    @Override
    public boolean onCreate() {
        return true;
    }

    @Override
    public String getType(Uri uri) {
        return SharedReports.MIME_TYPE;
    }

    @Override
    public ParcelFileDescriptor openFile(Uri uri, String mode) throws FileNotFoundException {
        if (!"r".equals(mode)) {
            throw new FileNotFoundException("reports are read-only");
        }
        return ParcelFileDescriptor.open(fileOf(uri), ParcelFileDescriptor.MODE_READ_ONLY);
    }

    @Override
    public Cursor query(Uri uri, String[] projection, String selection, String[] selectionArgs,
            String sortOrder) {
        try {
            File file = fileOf(uri);
            MatrixCursor cursor = new MatrixCursor(projection == null ? COLUMNS : projection);
            cursor.newRow()
                    .add(OpenableColumns.DISPLAY_NAME, "conformance-report.txt")
                    .add(OpenableColumns.SIZE, file.length());
            return cursor;
        } catch (FileNotFoundException e) {
            return null;
        }
    }

    @Override
    public Uri insert(Uri uri, ContentValues values) {
        throw readOnly();
    }

    @Override
    public int update(Uri uri, ContentValues values, String selection, String[] selectionArgs) {
        throw readOnly();
    }

    @Override
    public int delete(Uri uri, String selection, String[] selectionArgs) {
        throw readOnly();
    }

    private File fileOf(Uri uri) throws FileNotFoundException {
        return new SharedReports(getContext().getCacheDir()).find(uri.getLastPathSegment());
    }

    private static UnsupportedOperationException readOnly() {
        return new UnsupportedOperationException("reports are read-only");
    }
}
