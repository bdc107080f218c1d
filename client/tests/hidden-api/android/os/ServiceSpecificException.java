// SPDX-License-Identifier: Apache-2.0

package android.os;

/** One of a service's own errors. */
public class ServiceSpecificException extends RuntimeException {
    public final int errorCode;

    public ServiceSpecificException(int code, String message) {
        super(message);
        errorCode = code;
    }
}
