// SPDX-License-Identifier: Apache-2.0
// Runs the host's commands in the guest. A request and its reply are one line each, with the
// script and its output in hexadecimal, so that a host that left half-way confuses no later one.
//
//   ID UID CONTEXT SECONDS SCRIPT   ->   ID STATUS OUTPUT

#include <err.h>
#include <fcntl.h>
#include <glob.h>
#include <grp.h>
#include <poll.h>
#include <signal.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/syscall.h>
#include <sys/timerfd.h>
#include <sys/wait.h>
#include <unistd.h>

#define AID_SHELL 2000
#define TIMED_OUT 124

// What adbd gives its shell: input, log, adb, sdcard_rw, inet and readproc.
static const gid_t SHELL_GROUPS[] = {1004, 1007, 1011, 1015, 3003, 3009};

static void decode(char *text) {
    size_t length = strlen(text) / 2;
    for (size_t i = 0; i < length; i++) {
        char digits[] = {text[2 * i], text[2 * i + 1], 0};
        text[i] = (char)strtol(digits, NULL, 16);
    }
    text[length] = 0;
}

static void become(uid_t uid, const char *context) {
    if (uid == AID_SHELL) setgroups(sizeof SHELL_GROUPS / sizeof *SHELL_GROUPS, SHELL_GROUPS);
    int attribute = open("/proc/self/attr/current", O_WRONLY | O_CLOEXEC);
    if (setgid(uid) || setuid(uid)) err(126, "uid %u", uid);
    if (write(attribute, context, strlen(context)) < 0) err(126, "%s", context);
}

static ssize_t relay(int from, FILE *to) {
    unsigned char chunk[4096];
    char digits[2 * sizeof chunk];
    ssize_t length = read(from, chunk, sizeof chunk);
    for (ssize_t i = 0; i < length; i++) {
        digits[2 * i] = "0123456789abcdef"[chunk[i] >> 4];
        digits[2 * i + 1] = "0123456789abcdef"[chunk[i] & 15];
    }
    if (length > 0) fwrite(digits, 2, length, to);
    return length;
}

// Returns the exit status. What the script leaves in the background is not waited for.
static int run(uid_t uid, const char *context, int seconds, const char *script, FILE *output) {
    int ends[2];
    if (pipe2(ends, O_CLOEXEC)) err(1, "pipe");
    pid_t child = fork();
    if (child < 0) err(1, "fork");
    if (child == 0) {
        setsid();
        dup2(ends[1], STDOUT_FILENO);
        dup2(ends[1], STDERR_FILENO);
        become(uid, context);
        execl("/system/bin/sh", "sh", "-c", script, NULL);
        err(126, "/system/bin/sh");
    }
    int ended = (int)syscall(__NR_pidfd_open, child, 0);
    int deadline = timerfd_create(CLOCK_MONOTONIC, TFD_CLOEXEC);
    timerfd_settime(deadline, 0, &(struct itimerspec){.it_value.tv_sec = seconds}, NULL);
    struct pollfd events[] = {{ends[0], POLLIN, 0}, {ended, POLLIN, 0}, {deadline, POLLIN, 0}};
    while (poll(events, 3, -1) > 0 && !events[2].revents && events[0].revents) {
        relay(ends[0], output);
    }
    if (events[2].revents) kill(-child, SIGKILL);
    int status;
    waitpid(child, &status, 0);
    close(ends[0]), close(ends[1]), close(ended), close(deadline);
    if (events[2].revents) return TIMED_OUT;
    return WIFEXITED(status) ? WEXITSTATUS(status) : 128 + WTERMSIG(status);
}

static void answer(char *request, FILE *host) {
    char id[64], context[128];
    unsigned uid;
    int seconds, script_at;
    if (sscanf(request, "%63s %u %127s %d %n", id, &uid, context, &seconds, &script_at) < 4) return;
    decode(request + script_at);
    char *text;
    size_t length;
    FILE *output = open_memstream(&text, &length);
    int status = run(uid, context, seconds, request + script_at, output);
    fclose(output);
    fprintf(host, "\n%s %d %s\n", id, status, text);
    fflush(host);
    free(text);
}

int main(void) {
    glob_t ports;
    if (glob("/dev/vport*", 0, NULL, &ports)) errx(1, "no virtio serial port");
    int port = open(ports.gl_pathv[0], O_RDWR | O_CLOEXEC);
    FILE *requests = fdopen(port, "r"), *replies = fdopen(fcntl(port, F_DUPFD_CLOEXEC, 0), "w");
    if (!requests || !replies) err(1, "%s", ports.gl_pathv[0]);
    int kernel_log = open("/dev/kmsg", O_WRONLY | O_CLOEXEC);
    dprintf(kernel_log, "tier-agent: ready\n");
    char *line = NULL;
    for (size_t size = 0;;) {
        if (getline(&line, &size, requests) > 0) {
            answer(line, replies);
        } else {
            // While no host is connected, the port reads as ended.
            clearerr(requests);
            usleep(200 * 1000);
        }
    }
}
