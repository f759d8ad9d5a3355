/* Listening, and the guards that every request passes. libmicrohttpd brings a TLS library with it, so it is loaded
 * here and not whenever kiln starts. */
#include "editor/lanes.h"
#include "editor/routes.h"

#include <arpa/inet.h>
#include <dlfcn.h>
#include <errno.h>
#include <microhttpd.h>
#include <stdio.h>
#include <stdlib.h>
#include <sys/random.h>
#include <unistd.h>

#define HTTP_LIBRARY "libmicrohttpd.so.12"

/* clang-format off */
#define HTTP_FUNCTIONS(X) \
    X(start_daemon) X(stop_daemon) X(lookup_connection_value) X(get_connection_info) \
    X(create_response_from_iovec) X(add_response_header) X(queue_response) X(destroy_response)
/* clang-format on */

enum { TOKEN_BYTES = 16, LARGEST_REQUEST = 32 << 20, MOST_CONNECTIONS = 128, IDLE_SECONDS = 300, STACK = 8 << 20 };

struct http {
#define MEMBER(name) __typeof__(MHD_##name) *(name);
    HTTP_FUNCTIONS(MEMBER)
    struct MHD_Daemon *daemon;
    char token[2 * TOKEN_BYTES + 2]; /* with the slash before it */
    const char *hosts[2], *url;
};

typedef struct request {
    exchange exchange;
    ARRAY(uint8_t) body;
    size_t announced; /* bytes of body */
} request;

static const char *const answer_headers[][2] = {
    { "Content-Security-Policy",
      "default-src 'none'; script-src 'self'; style-src 'self'; img-src 'self' blob: data:; "
      "font-src 'self'; connect-src 'self' blob:; base-uri 'none'; form-action 'none'; frame-ancestors 'none'" },
    { "Referrer-Policy", "no-referrer" },
    { "X-Content-Type-Options", "nosniff" },
    { "Cross-Origin-Resource-Policy", "same-origin" },
    { "Cross-Origin-Opener-Policy", "same-origin" },
    { "Cache-Control", "no-store" },
};

/* ---- Answering ---- */

static enum MHD_Result send_answer(struct MHD_Connection *connection, exchange *x, int status, const char *location)
{
    const struct http *h = x->editor->http;
    struct MHD_IoVec *pieces = ZONE_KEEP(&x->zone, struct MHD_IoVec, x->pieces.count + 1);
    for (size_t i = 0; pieces && i < x->pieces.count; i++)
        pieces[i] = (struct MHD_IoVec){ x->pieces.items[i].data, x->pieces.items[i].size };
    struct MHD_Response *response =
        pieces ? h->create_response_from_iovec(pieces, (unsigned)x->pieces.count, NULL, NULL) : NULL;
    if (!response)
        return MHD_NO;
    h->add_response_header(response, "Content-Type", x->media_type ? x->media_type : "text/plain; charset=utf-8");
    if (location)
        h->add_response_header(response, "Location", location);
    for (size_t i = 0; i < COUNT_OF(answer_headers); i++)
        h->add_response_header(response, answer_headers[i][0], answer_headers[i][1]);
    const enum MHD_Result queued = h->queue_response(connection, (unsigned)status, response);
    h->destroy_response(response);
    return queued;
}

static enum MHD_Result turn_away(struct MHD_Connection *connection, exchange *x, int status, const char *reason)
{
    if (!ARRAY_PUSH(&x->zone, &x->pieces, (bytes){ (const uint8_t *)reason, strlen(reason) }))
        return MHD_NO;
    return send_answer(connection, x, status, NULL);
}

/* ---- Guards ---- */

/* Takes as long wherever the first difference is. */
static bool starts_with_token(const struct http *h, const char *url)
{
    const size_t length = strlen(h->token);
    if (strlen(url) < length)
        return false;
    unsigned difference = 0;
    for (size_t i = 0; i < length; i++)
        difference |= (unsigned char)(url[i] ^ h->token[i]);
    return !difference && (url[length] == '/' || !url[length]);
}

static bool is_own_host(const struct http *h, const char *host)
{
    return host && (same_text(host, h->hosts[0]) || same_text(host, h->hosts[1]));
}

static bool is_origin_of(const char *origin, const char *host)
{
    static const char scheme[] = "http://";
    return strncmp(origin, scheme, strlen(scheme)) == 0 && same_text(origin + strlen(scheme), host);
}

/* Judges a request by its headers, before any of its body is read. */
static enum MHD_Result admit(struct MHD_Connection *connection, request *r, const char *url, const char *method)
{
    exchange *x = &r->exchange;
    const struct http *h = x->editor->http;
    const char *host = h->lookup_connection_value(connection, MHD_HEADER_KIND, "Host");
    const char *origin = h->lookup_connection_value(connection, MHD_HEADER_KIND, "Origin");
    const char *length = h->lookup_connection_value(connection, MHD_HEADER_KIND, "Content-Length");
    if (!is_own_host(h, host) || (origin && !is_origin_of(origin, host)))
        return turn_away(connection, x, 403, "The editor answers only its own page, on this machine.\n");
    if (!starts_with_token(h, url))
        return turn_away(connection, x, 403, "Open the address that `kiln edit` printed. It is new at every start.\n");
    if (!same_text(method, "GET") && !same_text(method, "HEAD") && !same_text(method, "POST"))
        return turn_away(connection, x, 405, "The editor takes only GET and POST.\n");
    if (h->lookup_connection_value(connection, MHD_HEADER_KIND, "Transfer-Encoding"))
        return turn_away(connection, x, 411, "A request must say how long it is.\n");
    if (length && strtoull(length, NULL, 10) > LARGEST_REQUEST)
        return turn_away(connection, x, 413, "The editor takes recipes of up to 32 MB.\n");
    r->announced = length ? (size_t)strtoull(length, NULL, 10) : 0;
    return ARRAY_RESERVE(&x->zone, &r->body, r->announced + 1) ? MHD_YES : MHD_NO;
}

/* Is called with the headers, then with each part of the body, then once more. */
static enum MHD_Result on_request(void *user, struct MHD_Connection *connection, const char *url, const char *method,
                                  const char *version, const char *part, size_t *part_size, void **state)
{
    editor *e = user;
    request *r = *state;
    (void)version;
    if (!r) {
        if (!(*state = r = calloc(1, sizeof *r)))
            return MHD_NO;
        const int socket = e->http->get_connection_info(connection, MHD_CONNECTION_INFO_CONNECTION_FD)->connect_fd;
        r->exchange = (exchange){ e, zone_open(NULL, NULL), socket };
        return admit(connection, r, url, method);
    }
    if (!r->body.items || *part_size > r->announced - r->body.count)
        return MHD_NO;
    if (*part_size) {
        memcpy(r->body.items + r->body.count, part, *part_size);
        r->body.count += *part_size;
        *part_size = 0;
        return MHD_YES;
    }
    exchange *x = &r->exchange;
    const char *path = url + strlen(e->http->token);
    if (!path[0])
        return send_answer(connection, x, 307, zone_format(&x->zone, "%s/", url));
    const int status = same_text(method, "POST") ? answer_post(x, path + 1, (bytes){ r->body.items, r->body.count })
                                                 : answer_get(x, path + 1);
    return send_answer(connection, x, status, NULL);
}

static void on_finished(void *user, struct MHD_Connection *connection, void **state,
                        enum MHD_RequestTerminationCode how)
{
    request *r = *state;
    (void)user, (void)connection, (void)how;
    if (r)
        zone_close(&r->exchange.zone, NULL);
    free(r);
    *state = NULL;
}

/* ---- Starting and stopping ---- */

static bool load_library(zone *z, struct http *h)
{
    void *library = dlopen(HTTP_LIBRARY, RTLD_NOW | RTLD_LOCAL), *address = library;
#define LOAD(name)                                                                                                     \
    if (address && (address = dlsym(library, "MHD_" #name)))                                                           \
        memcpy(&h->name, &address, sizeof address);
    HTTP_FUNCTIONS(LOAD)
    return address ||
           zone_fail(z, KILN_UNSUPPORTED,
                     "the editor needs " HTTP_LIBRARY ", 0.9.73 or later; on Debian, install libmicrohttpd12");
}

static bool make_token(zone *z, struct http *h)
{
    uint8_t random[TOKEN_BYTES];
    if (getentropy(random, sizeof random) != 0)
        return zone_fail(z, KILN_UNSUPPORTED, "this system gives no random numbers: %s", strerror(errno));
    h->token[0] = '/';
    for (size_t i = 0; i < TOKEN_BYTES; i++)
        snprintf(h->token + 1 + 2 * i, 3, "%02x", random[i]);
    return true;
}

/* Gives the socket and sets *port to what it got, or gives -1. */
static int listen_on_loopback(int *port)
{
    struct sockaddr_in address = { .sin_family = AF_INET, .sin_port = htons((uint16_t)*port) };
    address.sin_addr.s_addr = htonl(INADDR_LOOPBACK);
    socklen_t size = sizeof address;
    const int listener = socket(AF_INET, SOCK_STREAM | SOCK_CLOEXEC | SOCK_NONBLOCK, 0);
    if (listener < 0)
        return -1;
    if (setsockopt(listener, SOL_SOCKET, SO_REUSEADDR, &(int){ 1 }, sizeof(int)) != 0 ||
        bind(listener, (struct sockaddr *)&address, size) != 0 || listen(listener, MOST_CONNECTIONS) != 0 ||
        getsockname(listener, (struct sockaddr *)&address, &size) != 0) {
        const int cause = errno;
        close(listener);
        errno = cause;
        return -1;
    }
    *port = ntohs(address.sin_port);
    return listener;
}

static bool serve(zone *z, editor *e)
{
    struct http *h = e->http;
    int port = e->options.port, listener = listen_on_loopback(&port);
    if (listener < 0 && e->options.port_is_a_wish) {
        port = 0;
        listener = listen_on_loopback(&port);
    }
    if (listener < 0)
        return zone_fail(z, KILN_IO_ERROR, "cannot listen on port %d: %s; choose another with --port", port,
                         strerror(errno));
    /* Browsers leave the usual port out of Host. */
    const char *suffix = port == 80 ? "" : zone_format(z, ":%d", port);
    if (suffix && (h->hosts[0] = zone_format(z, "127.0.0.1%s", suffix)) &&
        (h->hosts[1] = zone_format(z, "localhost%s", suffix)) &&
        (h->url = zone_format(z, "http://%s%s/", h->hosts[0], h->token)))
        /* clang-format off */
        h->daemon = h->start_daemon(
            MHD_USE_THREAD_PER_CONNECTION | MHD_USE_POLL_INTERNAL_THREAD | MHD_USE_ITC, 0, NULL, NULL, on_request, e,
            MHD_OPTION_LISTEN_SOCKET, listener,
            MHD_OPTION_NOTIFY_COMPLETED, on_finished, NULL,
            MHD_OPTION_CONNECTION_LIMIT, (unsigned)MOST_CONNECTIONS,
            MHD_OPTION_CONNECTION_TIMEOUT, (unsigned)IDLE_SECONDS,
            MHD_OPTION_THREAD_STACK_SIZE, (size_t)STACK,
            MHD_OPTION_END);
    /* clang-format on */
    return h->daemon || zone_fail(z, KILN_IO_ERROR, "cannot start the server");
}

editor *editor_start(zone *z, const editor_options *options)
{
    editor *e = ZONE_NEW(z, editor, 1);
    if (!e)
        return NULL;
    *e = (editor){ *options, ZONE_NEW(z, struct http, 1), .writing = PTHREAD_MUTEX_INITIALIZER };
    json_object_seed(0); /* or the first requests would race to do it */
    if (!e->http || !load_library(z, e->http) || !make_token(z, e->http) || !(e->lanes = lanes_open(z)))
        return NULL;
    if (serve(z, e))
        return e;
    lanes_close(e->lanes);
    return NULL;
}

const char *editor_url(const editor *e)
{
    return e->http->url;
}

/* Stopping shuts every socket, so each bake sees that its page has hung up. */
void editor_stop(editor *e)
{
    e->http->stop_daemon(e->http->daemon);
    lanes_close(e->lanes);
}
