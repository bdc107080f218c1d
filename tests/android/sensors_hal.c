// SPDX-License-Identifier: Apache-2.0
// A mock android.hardware.sensors@1.0 HAL. Its timestamps lie exactly a period apart, so the
// sensor probe must measure the rates below, however slow the guest is.

#include <errno.h>
#include <pthread.h>
#include <string.h>
#include <time.h>

#include "hwbinder.h"

#define SECOND 1000000000LL
#define MAX_EVENTS 64

enum method {
    GET_SENSORS_LIST = 1,
    SET_OPERATION_MODE,
    ACTIVATE,
    POLL,
    BATCH,
    FLUSH,
    UNREGISTER_DIRECT_CHANNEL = 9,
};

struct sensor_info {
    int32_t handle;
    struct span name, vendor;
    int32_t version, type;
    struct span type_name;
    float max_range, resolution, power;
    int32_t min_delay_us;
    uint32_t fifo_reserved, fifo_max;
    struct span permission;
    int32_t max_delay_us;
    uint32_t flags;
};

struct event {
    int64_t timestamp;
    int32_t handle, type;
    union {
        float values[16];
        uint32_t flush_complete;
    };
};

_Static_assert(sizeof(struct sensor_info) == 112 && sizeof(struct event) == 80, "HIDL's layout");

#define SENSOR(number, label, kind, kind_name, range, hertz)                                       \
    {.handle = number, .name = STRING(label), .vendor = STRING("conformanced"), .version = 1,      \
     .type = kind, .type_name = STRING("android.sensor." kind_name), .max_range = range,           \
     .resolution = range / 32768.0f, .power = 0.25f, .min_delay_us = 1000000 / hertz,              \
     .permission = STRING(""), .max_delay_us = 1000000}

// A handle is the place in this list, from 1.
static const struct sensor_info SENSORS[] = {
    SENSOR(1, "Mock Accelerometer", 1, "accelerometer", 80, 100),
    SENSOR(2, "Mock Gyroscope", 4, "gyroscope", 32, 250),
    SENSOR(3, "Mock Magnetometer", 2, "magnetic_field", 2048, 50),
};
#define COUNT (sizeof SENSORS / sizeof *SENSORS)

static struct stream {
    bool active;
    int flushes;
    int64_t period, next;
} streams[COUNT];
static pthread_mutex_t lock = PTHREAD_MUTEX_INITIALIZER;
static pthread_cond_t changed = PTHREAD_COND_INITIALIZER;

// The guest never suspends, so this is also the time since boot.
static int64_t now(void) {
    struct timespec time;
    clock_gettime(CLOCK_MONOTONIC, &time);
    return time.tv_sec * SECOND + time.tv_nsec;
}

static void list_sensors(struct parcel *reply) {
    static const struct span list = {SENSORS, COUNT, 0};
    size_t parent = put_vector(reply, &list, sizeof *SENSORS);
    for (const struct sensor_info *sensor = SENSORS; sensor < SENSORS + COUNT; sensor++) {
        const struct span *strings[] = {&sensor->name, &sensor->vendor, &sensor->type_name,
                                        &sensor->permission};
        for (size_t i = 0; i < 4; i++) {
            put_held_string(reply, strings[i], parent, (uintptr_t)strings[i] - (uintptr_t)SENSORS);
        }
    }
}

static int32_t control(enum method method, int32_t handle, const uint8_t *argument) {
    if (handle < 1 || handle > (int32_t)COUNT) return -EINVAL;
    struct stream *stream = &streams[handle - 1];
    int64_t shortest = SENSORS[handle - 1].min_delay_us * 1000LL;
    pthread_mutex_lock(&lock);
    if (method == BATCH) memcpy(&stream->period, argument, sizeof stream->period);
    if (stream->period < shortest) stream->period = shortest;
    if (method == FLUSH) stream->flushes++;
    if (method == ACTIVATE) stream->active = *argument;
    if (method != FLUSH) stream->next = now() + stream->period;
    pthread_cond_signal(&changed);
    pthread_mutex_unlock(&lock);
    return 0;
}

// Takes the events that are due, and lowers `wake` to the time of the next.
static uint32_t take_due(struct event *events, uint32_t room, int64_t *wake) {
    uint32_t count = 0;
    for (size_t i = 0; i < COUNT; i++) {
        struct stream *stream = &streams[i];
        for (; stream->active && stream->next <= now() && count < room;
             stream->next += stream->period) {
            events[count++] = (struct event){stream->next, SENSORS[i].handle, SENSORS[i].type,
                                             .values = {0, 0, 9.81f}};
        }
        for (; stream->flushes > 0 && count < room; stream->flushes--) {
            events[count++] = (struct event){.handle = SENSORS[i].handle, .flush_complete = 1};
        }
        if (stream->active && stream->next < *wake) *wake = stream->next;
    }
    return count;
}

static void poll_events(uint32_t room, struct parcel *reply) {
    static _Thread_local struct event events[MAX_EVENTS];
    static _Thread_local struct span taken;
    static const struct span no_new_sensors = {SENSORS, 0, 0};
    taken = (struct span){events, 0, 0};
    pthread_mutex_lock(&lock);
    while (room > 0) {
        int64_t wake = now() + 3600 * SECOND;
        taken.count = take_due(events, room < MAX_EVENTS ? room : MAX_EVENTS, &wake);
        if (taken.count > 0) break;
        pthread_cond_clockwait(&changed, &lock, CLOCK_MONOTONIC,
                               &(struct timespec){wake / SECOND, wake % SECOND});
    }
    pthread_mutex_unlock(&lock);
    put_int32(reply, 0);
    put_vector(reply, &taken, sizeof *events);
    put_vector(reply, &no_new_sensors, sizeof *SENSORS);
}

static int32_t int32_at(const uint8_t *bytes) {
    int32_t value;
    memcpy(&value, bytes, sizeof value);
    return value;
}

static bool handle_method(uint32_t code, const uint8_t *arguments, struct parcel *reply) {
    switch (code) {
    case GET_SENSORS_LIST:
        list_sensors(reply);
        return true;
    case POLL:
        poll_events(int32_at(arguments), reply);
        return true;
    case ACTIVATE:
    case BATCH:
    case FLUSH:
        put_int32(reply, control(code, int32_at(arguments), arguments + sizeof(int32_t)));
        return true;
    case SET_OPERATION_MODE:
    case UNREGISTER_DIRECT_CHANNEL:
        put_int32(reply, -ENOSYS);
        return true;
    default:
        return false;
    }
}

// One thread is always in poll().
int main(void) { serve("android.hardware.sensors@1.0::ISensors", handle_method, 3); }
