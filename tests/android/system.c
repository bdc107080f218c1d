// SPDX-License-Identifier: Apache-2.0
// What init and system_server would provide, built on a real Android system's own bionic and
// libbinder_ndk, so that the daemon talks to no code of ours on the wire.
//
//   system properties FILE     creates the property area from getprop's output
//   system serve NAME=FILE...  registers services that print a file, and check permissions

#include <uchar.h> // Before binder_parcel.h, which forgets it.

#include <android/binder_ibinder.h>
#include <android/binder_parcel.h>
#include <dlfcn.h>
#include <err.h>
#include <fcntl.h>
#include <stddef.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

// These are the platform's, so the NDK does not declare them.
#define PLATFORM(result, name, ...) ((result(*)(__VA_ARGS__))platform_symbol(#name))

static void *platform_symbol(const char *name) {
    void *symbol = dlsym(RTLD_DEFAULT, name);
    if (!symbol) errx(1, "this system has no %s", name);
    return symbol;
}

// A property_info file that gives every property one context (system/core, property_info_parser.h).
static void write_property_info(void) {
    struct info {
        uint32_t version, minimum_version, size, contexts_at, types_at, root_at;
        uint32_t contexts[2], types[2], root[7], root_entry[4];
        char context[32], type[8];
    };
#define AT(field) offsetof(struct info, field)
    const struct info info = {
        1, 1, sizeof info, AT(contexts), AT(types), AT(root),
        {1, AT(context)}, {1, AT(type)}, {AT(root_entry)}, {AT(type), 0, 0, 0},
        "u:object_r:build_prop:s0", "string",
    };
    int fd = open("/dev/__properties__/property_info", O_WRONLY | O_CREAT, 0444);
    if (write(fd, &info, sizeof info) != sizeof info || close(fd)) err(1, "property_info");
}

static int create_properties(const char *path) {
    write_property_info();
    if (PLATFORM(int, __system_property_area_init, void)()) errx(1, "no property area");
    FILE *file = fopen(path, "r");
    if (!file) err(1, "%s", path);
    for (char line[512]; fgets(line, sizeof line, file);) {
        char name[256], value[256] = "";
        if (sscanf(line, "[%255[^]]]: [%255[^]]", name, value) < 1) continue;
        if (PLATFORM(int, __system_property_add, char *, unsigned, char *, unsigned)(
                name, strlen(name), value, strlen(value))) {
            errx(1, "cannot add %s", name);
        }
    }
    return 0;
}

static binder_status_t dump(AIBinder *service, int out, const char **args, uint32_t count) {
    (void)args, (void)count;
    int file = open(AIBinder_getUserData(service), O_RDONLY);
    char buffer[4096];
    ssize_t length;
    while ((length = read(file, buffer, sizeof buffer)) > 0 && write(out, buffer, length) > 0) {}
    close(file);
    return length == 0 ? STATUS_OK : STATUS_UNKNOWN_ERROR;
}

static binder_status_t shell_command(AIBinder *service, int in, int out, int errors,
                                     const char **args, uint32_t count) {
    (void)in, (void)errors;
    if (count != 2 || strcmp(args[0], "list") || strcmp(args[1], "features")) {
        return STATUS_BAD_VALUE;
    }
    return dump(service, out, args, count);
}

// libbinder_ndk takes a shell command only from root and shell, and PackageManagerService from
// anyone. This takes the place of IPCThreadState::getCallingUid(), to be like the latter.
uid_t calling_uid(void) __asm__("_ZNK7android14IPCThreadState13getCallingUidEv");
uid_t calling_uid(void) { return 2000; }

static bool string_buffer(void *buffer, int32_t length, char **out) {
    *out = buffer;
    return length > 0 && length <= 128;
}

// IPermissionController.checkPermission: the app with uid 10001 may read reports.
static binder_status_t check_permission(AIBinder *service, transaction_code_t code,
                                        const AParcel *request, AParcel *reply) {
    (void)service;
    char permission[128];
    int32_t pid, uid;
    if (code != FIRST_CALL_TRANSACTION) return STATUS_UNKNOWN_TRANSACTION;
    if (AParcel_readString(request, permission, string_buffer) ||
        AParcel_readInt32(request, &pid) || AParcel_readInt32(request, &uid)) {
        return STATUS_BAD_VALUE;
    }
    bool granted = uid == 10001 && !strcmp(permission, "org.conformanced.permission.READ_REPORT");
    return AParcel_writeInt32(reply, EX_NONE) ?: AParcel_writeBool(reply, granted);
}

static void *keep(void *data) { return data; }
static void forget(void *data) { (void)data; }

static void add_service(const char *name, char *file) {
    AIBinder_Class *class =
        AIBinder_Class_define("android.os.IPermissionController", keep, forget, check_permission);
    AIBinder_Class_setOnDump(class, dump);
    PLATFORM(void, AIBinder_Class_setHandleShellCommand, void *, void *)(class, shell_command);
    if (PLATFORM(int, AServiceManager_addService, AIBinder *, const char *)(
            AIBinder_new(class, file), name)) {
        errx(1, "cannot register %s", name);
    }
}

int main(int argc, char **argv) {
    if (argc == 3 && !strcmp(argv[1], "properties")) return create_properties(argv[2]);
    if (argc < 3 || strcmp(argv[1], "serve")) errx(2, "see the head of system.c");
    for (int i = 2; i < argc; i++) {
        const char *name = strsep(&argv[i], "=");
        add_service(name, argv[i] ?: "/dev/null");
    }
    PLATFORM(void, ABinderProcess_joinThreadPool, void)();
}
