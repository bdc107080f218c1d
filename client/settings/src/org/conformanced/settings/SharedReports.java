// SPDX-License-Identifier: Apache-2.0

package org.conformanced.settings;

import org.conformanced.ReportFormat;
import org.conformanced.client.ConformanceClient;
import org.conformanced.client.ConformanceException;

import java.io.File;
import java.io.FileNotFoundException;
import java.io.IOException;
import java.io.OutputStream;
import java.nio.file.Files;
import java.util.UUID;
import java.util.concurrent.TimeUnit;
import java.util.regex.Pattern;

/**
 * The copies of the report that were handed to other apps. Each has a name of its own, so that an
 * app that was given one cannot read the next.
 */
final class SharedReports {
    static final String MIME_TYPE = "text/plain";

    private static final Pattern NAME = Pattern.compile("conformance-[0-9a-f-]{36}\\.txt");
    /** Long enough for a mail that waits for a network. */
    private static final long KEEP_MILLIS = TimeUnit.DAYS.toMillis(7);

    private final File mFolder;

    SharedReports(File cacheFolder) {
        mFolder = new File(cacheFolder, "reports");
    }

    /** Saves the current report, and returns its name. */
    String save(ConformanceClient client) throws ConformanceException, IOException {
        Files.createDirectories(mFolder.toPath());
        deleteOlderThan(System.currentTimeMillis() - KEEP_MILLIS);
        File file = new File(mFolder, "conformance-" + UUID.randomUUID() + ".txt");
        try (OutputStream output = Files.newOutputStream(file.toPath())) {
            client.writeReport(ReportFormat.TEXT, output);
        } catch (ConformanceException | IOException e) {
            Files.deleteIfExists(file.toPath());
            throw e;
        }
        return file.getName();
    }

    /** Returns the file of a name that {@link #save} gave, and of no other. */
    File find(String name) throws FileNotFoundException {
        if (name == null || !NAME.matcher(name).matches() || !new File(mFolder, name).isFile()) {
            throw new FileNotFoundException("no such report");
        }
        return new File(mFolder, name);
    }

    private void deleteOlderThan(long epochMillis) throws IOException {
        File[] old = mFolder.listFiles(file -> file.lastModified() < epochMillis);
        if (old == null) {
            throw new IOException("cannot list " + mFolder);
        }
        for (File file : old) {
            Files.deleteIfExists(file.toPath());
        }
    }
}
