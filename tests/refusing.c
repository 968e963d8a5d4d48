/* Preloaded into a process, it refuses every connection and look-up of a name, and notes each in the file $REFUSED.
   It sees what C libraries do too, which Python's own hooks cannot. */
#define _GNU_SOURCE
#include <dlfcn.h>
#include <errno.h>
#include <netdb.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/socket.h>

#define NEXT(name) ((__typeof__(&name))dlsym(RTLD_NEXT, #name))

static int refuse(const char *what) {
    FILE *notes = fopen(getenv("REFUSED"), "a");
    fprintf(notes, "%s\n", what);
    fclose(notes);
    errno = ECONNREFUSED;
    return -1;
}

static int is_network(const struct sockaddr *to) {
    return to && (to->sa_family == AF_INET || to->sa_family == AF_INET6);
}

int connect(int socket, const struct sockaddr *to, socklen_t size) {
    return is_network(to) ? refuse("connect") : NEXT(connect)(socket, to, size);
}

ssize_t sendto(int socket, const void *data, size_t length, int flags, const struct sockaddr *to, socklen_t size) {
    return is_network(to) ? refuse("sendto") : NEXT(sendto)(socket, data, length, flags, to, size);
}

ssize_t sendmsg(int socket, const struct msghdr *message, int flags) {
    return is_network(message->msg_name) ? refuse("sendmsg") : NEXT(sendmsg)(socket, message, flags);
}

int getaddrinfo(const char *name, const char *service, const struct addrinfo *hints, struct addrinfo **found) {
    if (name && strcmp(name, "127.0.0.1")) {
        refuse(name);
        return EAI_FAIL;
    }
    return NEXT(getaddrinfo)(name, service, hints, found);
}
