// SPDX-License-Identifier: Apache-2.0

package android.os;

/** A transaction with a process that has died. */
public class DeadObjectException extends RemoteException {}
