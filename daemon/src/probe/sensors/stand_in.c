// SPDX-License-Identifier: Apache-2.0
// A stand-in for the sensor calls of Android's libandroid.so, for tests. Its types and return
// values follow the NDK's android/sensor.h and android/looper.h.
//
// The accelerometer's timing is set with -D. The gyroscope is faultless, the barometer reports on
// change, and there is no magnetometer. A misuse of the interface aborts.

#include <errno.h>
#include <stddef.h>
#include <stdint.h>
#include <stdlib.h>
#include <time.h>
#include <unistd.h>

#ifndef DECLARED_US // The shortest period that it declares.
#define DECLARED_US 5000
#endif
#ifndef PERIOD_US // The period that it delivers.
#define PERIOD_US DECLARED_US
#endif
#ifndef FIRST_MS // From subscription to the first sample.
#define FIRST_MS 20
#endif
#ifndef LATENCY_MS // From a sample to its delivery.
#define LATENCY_MS 2
#endif
#ifndef JITTER_US // Added to every second timestamp.
#define JITTER_US 0
#endif
#ifndef LOSE_EVERY // Every so many samples, one is lost.
#define LOSE_EVERY INT32_MAX
#endif
#ifndef CLOCK_ERROR_MS // Added to every timestamp.
#define CLOCK_ERROR_MS 0
#endif
#ifndef REGISTER_STATUS // What subscribing returns.
#define REGISTER_STATUS 0
#endif
#ifndef STALL_MS // How long the caller goes unscheduled after each poll.
#define STALL_MS 0
#endif
// Also: VIRTUAL_CLOCK (time passes only in polls), SILENT (no sensor delivers), HANG_UP (the
// service dies), HANG (subscribing never returns) and CRASH (subscribing aborts).

#define US INT64_C(1000)
#define MS INT64_C(1000000)

enum { TYPE_META_DATA = 0, TYPE_ACCELEROMETER = 1, TYPE_GYROSCOPE = 4, TYPE_PRESSURE = 6 };
enum { MODE_CONTINUOUS = 0, MODE_ON_CHANGE = 1 };
enum { POLL_TIMEOUT = -3, EVENT_INPUT = 1, EVENT_HANGUP = 8 };

typedef struct {
    int32_t version, sensor, type, reserved0;
    int64_t timestamp;
    union {
        float data[16];
        uint64_t u64[8];
    };
    uint32_t flags;
    int32_t reserved1[3];
} ASensorEvent;

typedef struct {
    int type, mode, min_delay_us, register_status;
    int64_t period, first, latency, jitter, lose_every, clock_error;
} ASensor;

static const ASensor sensors[] = {
    {TYPE_ACCELEROMETER, MODE_CONTINUOUS, DECLARED_US, REGISTER_STATUS, PERIOD_US * US,
     FIRST_MS * MS, LATENCY_MS * MS, JITTER_US * US, LOSE_EVERY, CLOCK_ERROR_MS * MS},
    {TYPE_GYROSCOPE, MODE_CONTINUOUS, 5000, 0, 5 * MS, 20 * MS, 2 * MS, 0, INT32_MAX, 0},
    {.type = TYPE_PRESSURE, .mode = MODE_ON_CHANGE, .min_delay_us = 100000},
};

static int manager, looper;
static struct {
    int is_open, ident, owes_notice;
    const ASensor *active;
    int64_t start, next_sample;
} queue;

static void require(int condition) {
    if (!condition) abort();
}

#ifdef VIRTUAL_CLOCK
static int64_t virtual_now = 3600 * 1000 * MS;
int64_t stand_in_now(void) { return virtual_now; }
static void pass_time(int64_t nanos) { virtual_now += nanos; }
#else
int64_t stand_in_now(void) {
    struct timespec now;
    clock_gettime(CLOCK_BOOTTIME, &now);
    return now.tv_sec * 1000 * MS + now.tv_nsec;
}
static void pass_time(int64_t nanos) { usleep(nanos / US); }
#endif

int stand_in_is_idle(void) { return !queue.is_open && !queue.active; }

static int64_t sample_time(void) {
    return queue.start + queue.active->first + queue.next_sample * queue.active->period;
}

static int64_t time_to_delivery(void) {
#ifdef SILENT
    return INT64_MAX;
#endif
    return queue.active ? sample_time() + queue.active->latency - stand_in_now() : INT64_MAX;
}

void *ALooper_prepare(int options) {
    require(options == 1); // ALOOPER_PREPARE_ALLOW_NON_CALLBACKS
    return &looper;
}

int ALooper_pollOnce(int timeout_ms, int *fd, int *events, void **data) {
    (void)fd, (void)data;
    require(timeout_ms >= 0);
#ifdef HANG_UP
    *events = EVENT_HANGUP;
    return queue.ident;
#endif
    int64_t wait = time_to_delivery();
    int in_time = wait <= timeout_ms * MS;
    pass_time((in_time ? (wait > 0 ? wait : 0) : timeout_ms * MS) + STALL_MS * MS);
    if (events) *events = in_time ? EVENT_INPUT : 0;
    return in_time ? queue.ident : POLL_TIMEOUT;
}

void *ASensorManager_getInstanceForPackage(const char *package) {
    require(package && *package);
    return &manager;
}

const ASensor *ASensorManager_getDefaultSensor(void *self, int type) {
    require(self == &manager);
    for (size_t i = 0; i < sizeof sensors / sizeof *sensors; i++) {
        if (sensors[i].type == type) return &sensors[i];
    }
    return NULL;
}

int ASensor_getMinDelay(const ASensor *sensor) { return sensor->min_delay_us; }
int ASensor_getReportingMode(const ASensor *sensor) { return sensor->mode; }

void *ASensorManager_createEventQueue(void *self, void *on, int ident, void *callback, void *data) {
    (void)data;
    require(self == &manager && on == &looper && ident >= 0 && !callback && !queue.is_open);
    queue.is_open = 1;
    queue.ident = ident;
    return &queue;
}

int ASensorManager_destroyEventQueue(void *self, void *closing) {
    require(self == &manager && closing == &queue && queue.is_open);
    queue.is_open = 0;
    return 0;
}

int ASensorEventQueue_registerSensor(void *self, const ASensor *sensor, int32_t period_us,
                                     int64_t max_batch_latency_us) {
    require(self == &queue && queue.is_open && !queue.active);
    require(period_us == sensor->min_delay_us && max_batch_latency_us == 0);
#ifdef HANG
    for (;;) pause();
#endif
#ifdef CRASH
    abort();
#endif
    if (sensor->register_status) return sensor->register_status;
    queue.active = sensor;
    queue.start = stand_in_now();
    queue.next_sample = 0;
    queue.owes_notice = 1;
    return 0;
}

int ASensorEventQueue_disableSensor(void *self, const ASensor *sensor) {
    require(self == &queue && queue.is_open);
    if (queue.active != sensor) return -EINVAL;
    queue.active = NULL;
    return 0;
}

ssize_t ASensorEventQueue_getEvents(void *self, ASensorEvent *events, size_t room) {
    require(self == &queue && queue.is_open && room > 0);
    if (queue.owes_notice) {
        queue.owes_notice = 0;
        events[0] = (ASensorEvent){.version = sizeof *events, .type = TYPE_META_DATA};
        return 1;
    }
    size_t count = 0;
    for (; count < room && time_to_delivery() <= 0; queue.next_sample++) {
        const ASensor *sensor = queue.active;
        if ((queue.next_sample + 1) % sensor->lose_every == 0) continue;
        events[count++] = (ASensorEvent){
            .version = sizeof *events,
            .type = sensor->type,
            .timestamp = sample_time() + queue.next_sample % 2 * sensor->jitter + sensor->clock_error,
            .data = {0, 0, 9.81f},
        };
    }
    return count;
}
