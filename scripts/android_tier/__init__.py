# SPDX-License-Identifier: Apache-2.0
"""Runs the daemon under a real Android system's own init, in QEMU. See docs/testing.md."""
