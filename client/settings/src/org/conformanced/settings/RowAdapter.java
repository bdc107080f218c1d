// SPDX-License-Identifier: Apache-2.0

package org.conformanced.settings;

import android.view.LayoutInflater;
import android.view.View;
import android.view.ViewGroup;
import android.widget.BaseAdapter;
import android.widget.ProgressBar;
import android.widget.TextView;

import java.util.Collections;
import java.util.List;

/** Gives each {@link Row} a view. */
final class RowAdapter extends BaseAdapter {
    private static final int[] LAYOUTS = {R.layout.item, R.layout.heading};

    private List<Row> mRows = Collections.emptyList();

    void setRows(List<Row> rows) {
        mRows = rows;
        notifyDataSetChanged();
    }

    @Override
    public int getCount() {
        return mRows.size();
    }

    @Override
    public Row getItem(int position) {
        return mRows.get(position);
    }

    @Override
    public long getItemId(int position) {
        return position;
    }

    @Override
    public int getViewTypeCount() {
        return LAYOUTS.length;
    }

    @Override
    public int getItemViewType(int position) {
        return getItem(position).isHeading() ? 1 : 0;
    }

    @Override
    public boolean areAllItemsEnabled() {
        return false;
    }

    @Override
    public boolean isEnabled(int position) {
        return !getItem(position).details().isEmpty();
    }

    @Override
    public View getView(int position, View recycled, ViewGroup parent) {
        Row row = getItem(position);
        View view = recycled != null ? recycled : LayoutInflater.from(parent.getContext())
                .inflate(LAYOUTS[getItemViewType(position)], parent, false);
        ((TextView) view.findViewById(android.R.id.title)).setText(row.title());
        if (!row.isHeading()) {
            TextView text = (TextView) view.findViewById(android.R.id.summary);
            text.setText(row.text());
            text.setVisibility(row.text().isEmpty() ? View.GONE : View.VISIBLE);
            ProgressBar progress = (ProgressBar) view.findViewById(android.R.id.progress);
            progress.setVisibility(row.isRunning() ? View.VISIBLE : View.GONE);
            progress.setIndeterminate(row.percent() == Row.UNKNOWN_PERCENT);
            progress.setProgress(Math.max(0, row.percent()));
        }
        return view;
    }
}
