// SPDX-License-Identifier: Apache-2.0

package org.conformanced.settings;

import android.app.ActionBar;
import android.app.Activity;
import android.app.AlertDialog;
import android.os.Bundle;
import android.text.format.DateUtils;
import android.view.MenuItem;
import android.widget.ListView;
import android.widget.Toast;

import org.conformanced.client.ConformanceClient;

import java.util.Collections;
import java.util.List;
import java.util.concurrent.Executor;
import java.util.concurrent.Executors;

/** Draws a {@link Page} as a list. */
abstract class PageActivity extends Activity implements Presenter.View, Strings {
    private static final ConformanceClient CLIENT = new ConformanceClient();
    private static final Executor WORKER = Executors.newSingleThreadExecutor();
    private static final long TICK_MILLIS = 1_000;

    private final RowAdapter mAdapter = new RowAdapter();
    private Presenter mPresenter;
    private AlertDialog mDetails;

    abstract Page createPage();

    final Presenter presenter() {
        return mPresenter;
    }

    @Override
    protected void onCreate(Bundle savedState) {
        super.onCreate(savedState);
        setContentView(R.layout.list);
        ActionBar bar = getActionBar();
        if (bar != null) {
            bar.setDisplayHomeAsUpEnabled(true);
        }
        ListView list = (ListView) findViewById(android.R.id.list);
        list.setAdapter(mAdapter);
        list.setOnItemClickListener(
                (parent, view, position, id) -> showDetails(mAdapter.getItem(position)));
        showRows(Collections.singletonList(Row.item(getString(R.string.loading), "")));
        mPresenter = new Presenter(CLIENT, createPage(), this, this, this::runOnUiThread, WORKER,
                task -> list.postDelayed(() -> WORKER.execute(task), TICK_MILLIS));
    }

    @Override
    protected void onStart() {
        super.onStart();
        mPresenter.start();
    }

    @Override
    protected void onStop() {
        mPresenter.stop();
        super.onStop();
    }

    @Override
    protected void onDestroy() {
        if (mDetails != null) {
            mDetails.dismiss();
        }
        super.onDestroy();
    }

    @Override
    public boolean onOptionsItemSelected(MenuItem item) {
        if (item.getItemId() != android.R.id.home) {
            return super.onOptionsItemSelected(item);
        }
        finish();
        return true;
    }

    @Override
    public void showRows(List<Row> rows) {
        mAdapter.setRows(rows);
    }

    @Override
    public void showMessage(String message) {
        Toast.makeText(this, message, Toast.LENGTH_SHORT).show();
    }

    @Override
    public String get(int id, Object... arguments) {
        return getString(id, arguments);
    }

    @Override
    public String time(long epochMillis) {
        return DateUtils.formatDateTime(this, epochMillis,
                DateUtils.FORMAT_SHOW_DATE | DateUtils.FORMAT_SHOW_YEAR
                        | DateUtils.FORMAT_SHOW_TIME | DateUtils.FORMAT_ABBREV_MONTH);
    }

    private void showDetails(Row row) {
        AlertDialog.Builder dialog =
                new AlertDialog.Builder(this).setTitle(row.title()).setMessage(row.details());
        if (row.isStartable()) {
            dialog.setNegativeButton(android.R.string.cancel, null).setPositiveButton(
                    R.string.probe_start, (source, button) -> mPresenter.startProbe(row.probe()));
        } else {
            dialog.setPositiveButton(android.R.string.ok, null);
        }
        mDetails = dialog.show();
    }
}
