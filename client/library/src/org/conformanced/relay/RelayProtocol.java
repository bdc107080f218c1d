// SPDX-License-Identifier: Apache-2.0

package org.conformanced.relay;

import java.util.Optional;
import java.util.function.BiFunction;
import java.util.regex.Matcher;
import java.util.regex.Pattern;

/**
 * What the relay and the library agree on beyond their AIDL. Apps have no use for it.
 *
 * <p>ServiceSpecificException is outside the public SDK. So an error's code travels in the message
 * of an IllegalStateException, which Binder carries between any two apps.
 */
public final class RelayProtocol {
    /** The app that holds the relay. */
    public static final String PACKAGE = "org.conformanced.settings";

    /** Its exported service. */
    public static final String SERVICE = "org.conformanced.settings.RelayService";

    /** The daemon is down, or has died. The other codes are IConformanceService's. */
    public static final int ERROR_UNAVAILABLE = 1000;

    private static final String PREFIX = "conformanced error ";
    private static final Pattern ERROR =
            Pattern.compile(PREFIX + "(-?[0-9]{1,9}): (.*)", Pattern.DOTALL);

    private RelayProtocol() {}

    /** Returns the exception that carries an error to a client. */
    public static IllegalStateException encodeError(int code, String message) {
        return new IllegalStateException(PREFIX + code + ": " + (message == null ? "" : message));
    }

    /** Hands the code and message of {@link #encodeError} to a reader, if this is such an error. */
    public static <T> Optional<T> decodeError(
            RuntimeException error, BiFunction<Integer, String, T> reader) {
        Matcher match = ERROR.matcher(String.valueOf(error.getMessage()));
        if (!(error instanceof IllegalStateException) || !match.matches()) {
            return Optional.empty();
        }
        return Optional.of(reader.apply(Integer.valueOf(match.group(1)), match.group(2)));
    }
}
