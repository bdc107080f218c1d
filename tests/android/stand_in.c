// SPDX-License-Identifier: Apache-2.0
// Stands in for services that need ART or a GPU, on the system's own libbinder_ndk.
//
//   stand-in NAME[=DESCRIPTOR]...
//
// A dump or shell command prints the file REPLAY/NAME, with ",ARGUMENT" appended for each argument,
// and is logged. `permission` answers from GRANTS. Every other call is answered with zeros.

#include <uchar.h> // Before binder_parcel.h, which forgets it.

#include <android/binder_ibinder.h>
#include <android/binder_parcel.h>
#include <android/log.h>
#include <dlfcn.h>
#include <err.h>
#include <fcntl.h>
#include <limits.h>
#include <signal.h>
#include <stdio.h>
#include <string.h>
#include <unistd.h>

#define REPLAY "/system_ext/etc/tier/replay"
// Lines of "UID PERMISSION".
#define GRANTS "/system_ext/etc/tier/grants"
#define AID_SHELL 2000

// These are the platform's, so the NDK does not declare them.
#define PLATFORM(result, name, ...) ((result(*)(__VA_ARGS__))platform_symbol(#name))

static void *platform_symbol(const char *name) {
    void *symbol = dlsym(RTLD_DEFAULT, name);
    if (!symbol) errx(1, "this system has no %s", name);
    return symbol;
}

static binder_status_t dump(AIBinder *service, int out, const char **args, uint32_t count) {
    char path[PATH_MAX];
    snprintf(path, sizeof path, REPLAY "/%s", (const char *)AIBinder_getUserData(service));
    for (uint32_t i = 0; i < count; i++) {
        strlcat(path, ",", sizeof path);
        strlcat(path, args[i], sizeof path);
    }
    __android_log_print(ANDROID_LOG_INFO, "stand-in", "pid %d reads %s", AIBinder_getCallingPid(),
                        path + sizeof REPLAY);
    int file = open(path, O_RDONLY);
    if (file < 0) return STATUS_OK;
    char buffer[8192];
    ssize_t length;
    while ((length = read(file, buffer, sizeof buffer)) > 0 && write(out, buffer, length) > 0) {}
    close(file);
    return length == 0 ? STATUS_OK : STATUS_UNKNOWN_ERROR;
}

static binder_status_t shell_command(AIBinder *service, int in, int out, int errors,
                                     const char **args, uint32_t count) {
    (void)in, (void)errors;
    // As PackageManagerShellCommand with --components, where an app handles every intent.
    if (count && !strncmp(args[0], "query-", 6)) {
        return dprintf(out, "com.acme.app/.Main\n") > 0 ? STATUS_OK : STATUS_UNKNOWN_ERROR;
    }
    return dump(service, out, args, count);
}

// libbinder_ndk takes a shell command only from root and shell, and PackageManagerService from
// anyone. This takes the place of IPCThreadState::getCallingUid(), to be like the latter.
uid_t calling_uid(void) __asm__("_ZNK7android14IPCThreadState13getCallingUidEv");
uid_t calling_uid(void) { return AID_SHELL; }

static bool string_buffer(void *buffer, int32_t length, char **out) {
    *out = buffer;
    return length > 0 && length <= 128;
}

static bool is_granted(int32_t uid, const char *permission) {
    FILE *grants = fopen(GRANTS, "r");
    if (!grants) err(1, GRANTS);
    bool granted = uid == 0;
    char name[128];
    for (int32_t holder; fscanf(grants, "%d %127s", &holder, name) == 2;) {
        granted |= holder == uid && !strcmp(name, permission);
    }
    fclose(grants);
    return granted;
}

static binder_status_t check_permission(const AParcel *request, AParcel *reply) {
    char permission[128];
    int32_t pid, uid;
    if (AParcel_readString(request, permission, string_buffer) ||
        AParcel_readInt32(request, &pid) || AParcel_readInt32(request, &uid)) {
        return STATUS_BAD_VALUE;
    }
    AParcel_writeInt32(reply, EX_NONE);
    return AParcel_writeBool(reply, is_granted(uid, permission));
}

static binder_status_t transact(AIBinder *service, transaction_code_t code, const AParcel *request,
                                AParcel *reply) {
    if (!strcmp(AIBinder_getUserData(service), "permission") && code == FIRST_CALL_TRANSACTION) {
        return check_permission(request, reply);
    }
    // No exception, and then false, 0 or an empty list.
    for (int i = 0; i < 4; i++) AParcel_writeInt32(reply, 0);
    return STATUS_OK;
}

static void *keep(void *data) { return data; }
static void forget(void *data) { (void)data; }

static void add_service(char *name, const char *descriptor) {
    AIBinder_Class *class = AIBinder_Class_define(descriptor, keep, forget, transact);
    AIBinder_Class_setOnDump(class, dump);
    PLATFORM(void, AIBinder_Class_setHandleShellCommand, void *, void *)(class, shell_command);
    AIBinder *service = AIBinder_new(class, name);
    if (PLATFORM(int, AServiceManager_addService, AIBinder *, const char *)(service, name)) {
        errx(1, "cannot register %s", name);
    }
}

int main(int argc, char **argv) {
    signal(SIGPIPE, SIG_IGN);
    for (int i = 1; i < argc; i++) {
        char *name = strsep(&argv[i], "=");
        add_service(name, argv[i] ? argv[i] : name);
    }
    PLATFORM(void, ABinderProcess_startThreadPool, void)();
    PLATFORM(void, ABinderProcess_joinThreadPool, void)();
}
