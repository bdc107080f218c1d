// SPDX-License-Identifier: Apache-2.0

package org.conformanced.settings;

import android.content.Intent;
import android.view.Menu;
import android.view.MenuItem;

/** The screen that Settings opens. */
public final class ReportActivity extends PageActivity {
    @Override
    Page createPage() {
        return new ReportRows(this);
    }

    @Override
    public boolean onCreateOptionsMenu(Menu menu) {
        getMenuInflater().inflate(R.menu.report, menu);
        return true;
    }

    @Override
    public boolean onOptionsItemSelected(MenuItem item) {
        int id = item.getItemId();
        if (id == R.id.refresh) {
            presenter().refresh();
        } else if (id == R.id.history) {
            startActivity(new Intent(this, HistoryActivity.class));
        } else if (id == R.id.share) {
            presenter().share(new SharedReports(getCacheDir()), this::send);
        } else {
            return super.onOptionsItemSelected(item);
        }
        return true;
    }

    private void send(String reportName) {
        Intent send = new Intent(Intent.ACTION_SEND)
                .setType(SharedReports.MIME_TYPE)
                .putExtra(Intent.EXTRA_SUBJECT, getString(R.string.app_name))
                .putExtra(Intent.EXTRA_STREAM, ReportProvider.uriOf(reportName))
                .addFlags(Intent.FLAG_GRANT_READ_URI_PERMISSION);
        startActivity(Intent.createChooser(send, getString(R.string.share)));
    }
}
