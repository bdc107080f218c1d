// SPDX-License-Identifier: Apache-2.0

package org.conformanced.sample;

import android.app.Activity;
import android.os.Bundle;
import android.widget.TextView;

import java.util.concurrent.Executor;
import java.util.concurrent.Executors;

/** Shows what {@link Diagnostics} says, while the screen is visible. */
public final class MainActivity extends Activity {
    private static final Executor WORKER = Executors.newSingleThreadExecutor();

    private TextView mLog;
    private Diagnostics mDiagnostics;

    @Override
    protected void onCreate(Bundle savedState) {
        super.onCreate(savedState);
        setContentView(R.layout.main);
        mLog = findViewById(R.id.log);
        findViewById(R.id.probe).setOnClickListener(button -> mDiagnostics.probeSensors());
    }

    @Override
    protected void onStart() {
        super.onStart();
        mLog.setText("");
        mDiagnostics = new Diagnostics(
                this, WORKER, text -> runOnUiThread(() -> mLog.append(text + "\n\n")));
    }

    @Override
    protected void onStop() {
        mDiagnostics.close();
        super.onStop();
    }
}
