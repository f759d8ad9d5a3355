/* Runs `kiln edit` in the scratch folder's "work", and speaks to it as the page does. */
#pragma once

#include "formats/file.h"
#include "support/test.h"

#include <jansson.h>

typedef struct server {
    int process, port;
    const char *token;
} server;

typedef struct reply {
    int status;
    const char *head; /* the status line and the headers */
    bytes body;
    json_t *json; /* the body's first line, or NULL */
    bytes rest;   /* what follows that */
} reply;

/* Ends the program as skipped if kiln was built without its editor. `input` may be NULL. */
server server_start(const char *input);
/* Interrupts it, and requires a clean end. */
void server_stop(const server *s);

/* Connects and sends; the caller receives or hangs up. */
int send_raw(const server *s, const char *request);
reply receive(int socket);

/* The request is in json_pack's notation. */
int send_request(const server *s, const char *route, const char *format, ...);
#define post(s, ...) receive(send_request(s, __VA_ARGS__))
reply get(const server *s, const char *path);

/* Follows members and indices separated by dots, as in "problems.0.node". */
json_t *member_at(reply r, const char *path);
const char *text_at(reply r, const char *path); /* "" if it is no text */
#define number_at(r, path) ((int)json_number_value(member_at(r, path)))
#define count_at(r, path) json_array_size(member_at(r, path))

#define assert_accepted(...) check_reply(__VA_ARGS__, NULL, __FILE__, __LINE__)
#define assert_refused(r, code) check_reply(r, code, __FILE__, __LINE__)
reply check_reply(reply r, const char *code, const char *file, int line);

bytes scratch_bytes(const char *relative);
void shell(const char *command); /* must succeed */
