// SPDX-License-Identifier: Apache-2.0
// As much of HIDL's wire format as one server needs. The NDK has no HIDL, and only a HIDL sensors
// HAL is understood by every release from Android 12.
#pragma once

#include <sys/types.h> // Before binder.h, which forgets it.

#include <linux/android/binder.h>
#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

// hidl_string and hidl_vec.
struct span {
    const void *data;
    uint32_t count, unused;
};

#define STRING(text) {text, sizeof text - 1, 0}

// It points to the buffers that it is given, so those must last until it is sent.
struct parcel {
    uint8_t data[2048];
    binder_size_t objects[48];
    size_t size, object_count, buffers_size;
};

void put(struct parcel *parcel, const void *value, size_t size);
void put_int32(struct parcel *parcel, int32_t value);
// Returns the parent for the strings that the elements hold.
size_t put_vector(struct parcel *parcel, const struct span *vector, size_t element_size);
void put_held_string(struct parcel *parcel, const struct span *string, size_t parent,
                     size_t offset);

// Appends a method's results, or returns false if there is no such method.
typedef bool method_handler(uint32_t code, const uint8_t *arguments, struct parcel *reply);

// Registers the "default" instance of an interface, and serves it on that many threads.
_Noreturn void serve(const char *descriptor, method_handler *handler, int threads);
