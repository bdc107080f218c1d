// SPDX-License-Identifier: Apache-2.0

package android.os;

/** A failed Binder transaction. */
public class RemoteException extends Exception {}
