/* One request and its answer, and what all requests share. Each connection has a thread of its own. */
#pragma once

#include "base/array.h"
#include "editor/editor.h"
#include "formats/as_json.h"
#include "formats/file.h"

#include <pthread.h>

struct editor {
    editor_options options;
    struct http *http;
    struct lanes *lanes;
    pthread_mutex_t writing; /* held from looking at a file until it has been replaced */
};

/* The ErrorCode of editor/src/engine/api.ts. */
typedef enum refusal {
    REFUSED_BY_STATUS, /* follows from the zone's error */
    REFUSED_RECIPE,
    REFUSED_CANCELLED,
    REFUSED_CHANGED,
    REFUSED_EXISTS,
    REFUSED_FORBIDDEN,
    REFUSED_MISSING,
    REFUSED_REQUEST,
    REFUSED_DISK,
} refusal;

typedef struct exchange {
    editor *editor;
    zone zone; /* lasts until the answer has been sent; its error is the answer's */
    int socket;
    json_t *body;
    refusal refusal;
    json_t *details; /* further members of a refusal */
    const char *media_type;
    ARRAY(bytes) pieces; /* of the answer */
} exchange;

/* Gives the answer, or NULL once the zone has recorded why. Bytes in x->pieces follow it. */
typedef json_t *route(exchange *x);

/* Records an error unless there is one already, and gives NULL. */
#define refuse(x, why, ...) exchange_refused(x, why, (zone_fail(&(x)->zone, KILN_BAD_OPTION, __VA_ARGS__), 0))

static inline void *exchange_refused(exchange *x, refusal why, int ignored)
{
    (void)ignored;
    if (x->refusal == REFUSED_BY_STATUS && x->zone.error.status == KILN_BAD_OPTION)
        x->refusal = why;
    return NULL;
}

/* These read members of a request. An absent or null text is NULL, which for the second is a refusal. */
const char *optional_text(exchange *x, const json_t *object, const char *key);
const char *required_text(exchange *x, const json_t *object, const char *key);
bool required_bytes(exchange *x, const char *key, bytes *text); /* may hold zeros */
int whole_number(exchange *x, const json_t *value, const char *name, int low, int high);

/* Whether the page has hung up, which is how it cancels. */
bool exchange_abandoned(const exchange *x);

/* For `warn` options: appends the message to a JSON array. */
void add_note(void *notes, const kiln_error *warning);

double milliseconds_now(void);
