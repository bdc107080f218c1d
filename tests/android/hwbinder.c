// SPDX-License-Identifier: Apache-2.0

#include "hwbinder.h"

#include <err.h>
#include <errno.h>
#include <fcntl.h>
#include <pthread.h>
#include <string.h>
#include <sys/ioctl.h>
#include <sys/mman.h>
#include <unistd.h>

#define INTERFACE_CHAIN B_PACK_CHARS(0x0f, 'C', 'H', 'N')
#define INTERFACE_DESCRIPTOR B_PACK_CHARS(0x0f, 'D', 'S', 'C')
#define PING B_PACK_CHARS(0x0f, 'P', 'N', 'G')
#define MANAGER "android.hidl.manager@1.0::IServiceManager"
#define MANAGER_ADD 2
#define NO_PARENT SIZE_MAX

static int driver;
static method_handler *handle_method;
static struct span chain[] = {{0}, STRING("android.hidl.base@1.0::IBase")};

void put(struct parcel *parcel, const void *value, size_t size) {
    memcpy(parcel->data + parcel->size, value, size);
    parcel->size += (size + 3) & ~3;
}

void put_int32(struct parcel *parcel, int32_t value) { put(parcel, &value, sizeof value); }

static size_t put_object(struct parcel *parcel, const void *object, size_t size) {
    parcel->objects[parcel->object_count] = parcel->size;
    put(parcel, object, size);
    return parcel->object_count++;
}

static size_t put_buffer(struct parcel *parcel, const void *data, size_t size, size_t parent,
                         size_t offset) {
    struct binder_buffer_object object = {
        .hdr.type = BINDER_TYPE_PTR, .buffer = (uintptr_t)data, .length = size};
    if (parent != NO_PARENT) {
        object.flags = BINDER_BUFFER_FLAG_HAS_PARENT;
        object.parent = parent;
        object.parent_offset = offset;
    }
    parcel->buffers_size += (size + 7) & ~7;
    return put_object(parcel, &object, sizeof object);
}

size_t put_vector(struct parcel *parcel, const struct span *vector, size_t element_size) {
    size_t parent = put_buffer(parcel, vector, sizeof *vector, NO_PARENT, 0);
    return put_buffer(parcel, vector->data, vector->count * element_size, parent, 0);
}

void put_held_string(struct parcel *parcel, const struct span *string, size_t parent,
                     size_t offset) {
    put_buffer(parcel, string->data, string->count + 1, parent, offset);
}

static void put_string(struct parcel *parcel, const struct span *string) {
    put_held_string(parcel, string, put_buffer(parcel, string, sizeof *string, NO_PARENT, 0), 0);
}

static void command(uint32_t code, const void *argument) {
    uint8_t bytes[sizeof code + sizeof(struct binder_transaction_data_sg)];
    memcpy(bytes, &code, sizeof code);
    if (argument) memcpy(bytes + sizeof code, argument, _IOC_SIZE(code));
    struct binder_write_read io = {.write_size = sizeof code + _IOC_SIZE(code),
                                   .write_buffer = (uintptr_t)bytes};
    if (ioctl(driver, BINDER_WRITE_READ, &io)) err(1, "hwbinder command %x", code);
}

static void send_parcel(uint32_t kind, uint32_t code, uint32_t flags, const struct parcel *parcel) {
    struct binder_transaction_data_sg transaction = {
        .transaction_data = {.code = code,
                             .flags = flags,
                             .data_size = parcel->size,
                             .offsets_size = parcel->object_count * sizeof *parcel->objects,
                             .data.ptr = {(uintptr_t)parcel->data, (uintptr_t)parcel->objects}},
        .buffers_size = parcel->buffers_size};
    command(kind, &transaction);
}

static bool dispatch(uint32_t code, const char *request, struct parcel *reply) {
    static const struct span chain_vector = {chain, 2, 0};
    if (code == INTERFACE_CHAIN) {
        size_t parent = put_vector(reply, &chain_vector, sizeof *chain);
        put_held_string(reply, &chain[0], parent, 0);
        put_held_string(reply, &chain[1], parent, sizeof *chain);
    } else if (code == INTERFACE_DESCRIPTOR) {
        put_string(reply, &chain[0]);
    } else if (code != PING) {
        // The arguments follow the interface's name.
        return handle_method(code, (const uint8_t *)request + ((strlen(request) + 4) & ~3), reply);
    }
    return true;
}

static void answer(const struct binder_transaction_data *call) {
    struct parcel reply = {0};
    put_int32(&reply, 0); // No exception.
    bool known = dispatch(call->code, (const char *)call->data.ptr.buffer, &reply);
    command(BC_FREE_BUFFER, &call->data.ptr.buffer);
    if (call->flags & TF_ONE_WAY) return;
    if (!known) {
        reply = (struct parcel){0};
        put_int32(&reply, -EBADMSG);
    }
    send_parcel(BC_REPLY_SG, 0, known ? 0 : TF_STATUS_CODE, &reply);
}

// Answers calls until this thread's own call ends. Returns whether its result was `true`.
static bool answer_calls(void) {
    for (;;) {
        uint8_t bytes[256];
        struct binder_write_read io = {.read_size = sizeof bytes, .read_buffer = (uintptr_t)bytes};
        if (ioctl(driver, BINDER_WRITE_READ, &io) && errno != EINTR) err(1, "hwbinder");
        uint32_t code;
        for (size_t at = 0; at < io.read_consumed; at += _IOC_SIZE(code)) {
            memcpy(&code, bytes + at, sizeof code);
            at += sizeof code;
            if (code == BR_INCREFS) command(BC_INCREFS_DONE, bytes + at);
            if (code == BR_ACQUIRE) command(BC_ACQUIRE_DONE, bytes + at);
            if (code == BR_DEAD_REPLY || code == BR_FAILED_REPLY) return false;
            if (code != BR_TRANSACTION && code != BR_REPLY) continue;
            struct binder_transaction_data message;
            memcpy(&message, bytes + at, sizeof message);
            if (code == BR_TRANSACTION) {
                answer(&message);
                continue;
            }
            bool result = message.data_size == 8 && ((const uint8_t *)message.data.ptr.buffer)[4];
            command(BC_FREE_BUFFER, &message.data.ptr.buffer);
            return result;
        }
    }
}

static bool add_to_manager(void) {
    static const struct span instance = STRING("default");
    struct flat_binder_object self = {.hdr.type = BINDER_TYPE_BINDER, .binder = (uintptr_t)chain};
    struct parcel request = {0};
    put(&request, MANAGER, sizeof MANAGER);
    put_string(&request, &instance);
    put_object(&request, &self, sizeof self);
    send_parcel(BC_TRANSACTION_SG, MANAGER_ADD, 0, &request);
    return answer_calls();
}

static _Noreturn void *join_pool(void *unused) {
    (void)unused;
    command(BC_ENTER_LOOPER, NULL);
    for (;;) answer_calls();
}

void serve(const char *descriptor, method_handler *handler, int threads) {
    chain[0] = (struct span){descriptor, strlen(descriptor), 0};
    handle_method = handler;
    driver = open("/dev/hwbinder", O_RDWR);
    if (mmap(NULL, 1 << 18, PROT_READ, MAP_PRIVATE, driver, 0) == MAP_FAILED) err(1, "hwbinder");
    for (pthread_t thread; --threads > 0;) pthread_create(&thread, NULL, join_pool, NULL);
    while (!add_to_manager()) usleep(200 * 1000);
    join_pool(NULL);
}
