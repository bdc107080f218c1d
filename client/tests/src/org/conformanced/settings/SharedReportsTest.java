// SPDX-License-Identifier: Apache-2.0

package org.conformanced.settings;

import static org.junit.Assert.assertArrayEquals;
import static org.junit.Assert.assertEquals;
import static org.junit.Assert.assertThrows;
import static org.junit.Assert.assertTrue;

import org.conformanced.client.ConformanceException;
import org.conformanced.client.FakeDaemon;
import org.conformanced.client.FakeDevice;
import org.junit.Before;
import org.junit.Rule;
import org.junit.Test;
import org.junit.rules.TemporaryFolder;

import java.io.File;
import java.io.FileNotFoundException;
import java.nio.file.Files;

/** The files behind shared reports. */
public final class SharedReportsTest {
    @Rule
    public final TemporaryFolder cache = new TemporaryFolder();

    private final FakeDevice mDevice = new FakeDevice();
    private final FakeDaemon mDaemon = mDevice.startDaemon();
    private SharedReports mReports;

    @Before
    public void setUp() {
        mReports = new SharedReports(cache.getRoot());
    }

    @Test
    public void aLaterReportDoesNotReplaceOneThatWasShared() throws Exception {
        String first = mReports.save(mDevice.client);
        mDaemon.textReport = "later";
        String second = mReports.save(mDevice.client);
        assertEquals("text", Files.readString(mReports.find(first).toPath()));
        assertEquals("later", Files.readString(mReports.find(second).toPath()));
    }

    @Test
    public void oldReportsAreDeleted() throws Exception {
        String old = mReports.save(mDevice.client);
        assertTrue(mReports.find(old).setLastModified(1000));
        mReports.save(mDevice.client);
        assertThrows(FileNotFoundException.class, () -> mReports.find(old));
    }

    @Test
    public void aFailureLeavesNoFile() {
        mDaemon.die();
        assertThrows(ConformanceException.class, () -> mReports.save(mDevice.client));
        assertArrayEquals(new String[0], new File(cache.getRoot(), "reports").list());
    }

    @Test
    public void onlySavedReportsAreFound() throws Exception {
        String saved = mReports.save(mDevice.client);
        cache.newFile("other.txt");
        for (String name : new String[] {null, "", "../other.txt", "../reports/" + saved}) {
            assertThrows(FileNotFoundException.class, () -> mReports.find(name));
        }
    }
}
