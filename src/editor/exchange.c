#include "editor/exchange.h"

#include <poll.h>
#include <sys/socket.h>
#include <time.h>

const char *optional_text(exchange *x, const json_t *object, const char *key)
{
    const json_t *member = json_object_get(object, key);
    const char *text = json_string_value(member);
    if (member && !json_is_null(member) && (!text || strlen(text) != json_string_length(member)))
        return refuse(x, REFUSED_REQUEST, "\"%s\" must be text", key);
    return text;
}

const char *required_text(exchange *x, const json_t *object, const char *key)
{
    const char *text = optional_text(x, object, key);
    return text ? text : refuse(x, REFUSED_REQUEST, "the request needs \"%s\"", key);
}

bool required_bytes(exchange *x, const char *key, bytes *text)
{
    const json_t *member = json_object_get(x->body, key);
    *text = (bytes){ (const uint8_t *)json_string_value(member), json_string_length(member) };
    return text->data || refuse(x, REFUSED_REQUEST, "the request needs \"%s\"", key);
}

int whole_number(exchange *x, const json_t *value, const char *name, int low, int high)
{
    const json_int_t number = json_integer_value(value);
    if (json_is_integer(value) && number >= low && number <= high)
        return (int)number;
    refuse(x, REFUSED_REQUEST, "%s must be a whole number from %d to %d", name, low, high);
    return low;
}

bool exchange_abandoned(const exchange *x)
{
    char next;
    return poll(&(struct pollfd){ x->socket, POLLIN }, 1, 0) > 0 && recv(x->socket, &next, 1, MSG_PEEK) <= 0;
}

void add_note(void *notes, const kiln_error *warning)
{
    json_array_append_new(notes, text_as_json(warning->message));
}

double milliseconds_now(void)
{
    struct timespec now;
    clock_gettime(CLOCK_MONOTONIC, &now);
    return (double)now.tv_sec * 1e3 + (double)now.tv_nsec / 1e6;
}
