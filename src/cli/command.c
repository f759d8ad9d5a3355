#include "cli/command.h"

#include "base/team.h"
#include "base/text.h"
#include "cli/report.h"

#include <math.h>
#include <stdarg.h>
#include <stdio.h>
#include <stdlib.h>

#define LIMIT_NAMES(X) X(memory) X(file_size) X(nodes) X(nesting) X(instructions) X(pixels) X(work) X(faces)

static const option evaluation_options[] = {
    { "size", "N|WxH", "Size in pixels. Default: the recipe's own, else 1024.", 's' },
    { "set", "NAME=VALUE", "Set a declared parameter or NODE.PARAMETER to JSON, a comma list or #rrggbb. Repeatable." },
    { "seed", "N", "Another take of every random operator. Default: 0." },
    { "samples", "N", "Average N x N samples in each pixel, up to 16. Default: 1." },
    { "threads", "N", "Never changes the result. Default: all processors.", 'j' },
    { 0 },
};

static const option reading_options[] = {
    { "limit", "NAME=N", "Change a limit, such as memory=16G. Repeatable." },
    { "recipe", "NAME", "The recipe to take from a pack of several." },
    { "allow-outside-paths", NULL, "Let an input name files outside its own folder." },
    { 0 },
};

static const option help_options[] = { { "help", NULL, "Print this.", 'h' }, { 0 } };

static bool lists_option(const option *list, const char *name)
{
    while (list && list->name && !same_text(list->name, name))
        list++;
    return list && list->name;
}

const option *verb_option_at(const verb *v, size_t index)
{
    const option *lists[] = { v->options, v->flags & VERB_EVALUATES ? evaluation_options : NULL,
                              v->flags & VERB_READS ? reading_options : NULL, help_options };
    for (size_t i = 0; i < COUNT_OF(lists); i++)
        for (const option *o = lists[i]; o && o->name; o++)
            if ((i == 0 || !lists_option(v->options, o->name)) && index-- == 0)
                return o;
    return NULL;
}

void command_print_help(const verb *v)
{
    printf("Usage: kiln %s %s\n\n%s\n\nOptions:\n", v->name, v->usage, v->summary);
    const option *o;
    for (size_t i = 0; (o = verb_option_at(v, i)); i++) {
        int width = o->letter ? printf("  -%c, ", o->letter) : printf("      ");
        width += printf("--%s %s", o->name, o->value ? o->value : "");
        printf("%*s%s\n", MAX(30 - width, 1), "", o->help);
    }
    if (v->notes)
        printf("\n%s\n", v->notes);
}

void usage_error(const command *c, const char *format, ...)
{
    char message[512];
    va_list arguments;
    va_start(arguments, format);
    vsnprintf(message, sizeof message, format, arguments);
    va_end(arguments);
    text_make_printable(message);
    fprintf(stderr, "kiln %s: %s\nTry `kiln %s --help`.\n", c->verb->name, message, c->verb->name);
    exit(EXIT_BAD_USAGE);
}

const char *option_next(const command *c, const char *name, size_t *cursor)
{
    while (*cursor < c->given.count)
        if (same_text(c->given.items[(*cursor)++].option->name, name))
            return c->given.items[*cursor - 1].value;
    return NULL;
}

const char *option_text(const command *c, const char *name)
{
    const char *last = NULL, *value;
    for (size_t cursor = 0; (value = option_next(c, name, &cursor));)
        last = value;
    return last;
}

double option_number(const command *c, const char *name, double low, double high, double otherwise)
{
    const char *text = option_text(c, name);
    if (!text)
        return otherwise;
    char *end;
    const double number = strtod(text, &end);
    if (end == text || *end || !(number >= low && number <= high))
        usage_error(c, "--%s takes a number from %.10g to %.10g, not \"%s\"", name, low, high, text);
    return number;
}

int64_t option_whole(const command *c, const char *name, int64_t low, int64_t high, int64_t otherwise)
{
    const double number = option_number(c, name, (double)low, (double)high, (double)otherwise);
    if (number != floor(number))
        usage_error(c, "--%s takes a whole number, not \"%s\"", name, option_text(c, name));
    return (int64_t)number;
}

static void read_size(command *c, const char *text)
{
    char *end;
    const long width = strtol(text, &end, 10), height = *end == 'x' || *end == 'X' ? strtol(end + 1, &end, 10) : width;
    if (*end || width < 1 || height < 1 || width > INT32_MAX || height > INT32_MAX)
        usage_error(c, "--size takes a side in pixels, such as 512, or two, such as 300x200, not \"%s\"", text);
    c->bake.width = (int)width;
    c->bake.height = (int)height;
}

static void read_limit(command *c, const char *text)
{
#define LIMIT_ROW(name) { #name "=", &c->load.limits.name },
#define LIMIT_WORD(name) " " #name
    const struct {
        const char *prefix;
        uint64_t *limit;
    } rows[] = { LIMIT_NAMES(LIMIT_ROW) };
    static const char units[] = "KMGT";
    for (size_t i = 0; i < COUNT_OF(rows); i++) {
        const char *value = text_after(text, rows[i].prefix);
        if (!value)
            continue;
        char *end;
        double number = strtod(value, &end);
        if (*end && strchr(units, *end))
            number = ldexp(number, 10 * (int)(strchr(units, *end++) - units + 1));
        if (*end || !(number >= 1))
            break;
        *rows[i].limit = number < 0x1p63 ? (uint64_t)number : UINT64_MAX;
        return;
    }
    usage_error(
        c, "--limit takes NAME=N, where N may end in K, M, G or T, not \"%s\"; the names are" LIMIT_NAMES(LIMIT_WORD),
        text);
}

static void read_common_options(command *c)
{
    const char *value;
    if ((value = option_text(c, "size")))
        read_size(c, value);
    for (size_t cursor = 0; (value = option_next(c, "limit", &cursor));)
        read_limit(c, value);
    for (size_t cursor = 0; (value = option_next(c, "set", &cursor));)
        if (!strchr(value, '=') || value[0] == '=')
            usage_error(c, "--set takes NAME=VALUE, not \"%s\"", value);
    c->bake.seed = (uint32_t)option_whole(c, "seed", 0, UINT32_MAX, 0);
    c->bake.samples = (int)option_whole(c, "samples", 1, 16, 1);
    c->bake.threads = (int)option_whole(c, "threads", 1, TEAM_MAX_SIZE, MIN(processor_count(), TEAM_MAX_SIZE));
    c->load.name = option_text(c, "recipe");
    c->load.allow_outside_paths = option_text(c, "allow-outside-paths") != NULL;
    c->zone.limits = zone_open(NULL, &c->load.limits).limits;
    c->zone.limits.memory = UINT64_MAX;
}

/* Gives the option that an argument such as --size=2 or -o names, and any value it carries. */
static const option *find_option(command *c, const char *argument, const char **attached)
{
    const bool is_long = argument[1] == '-';
    const size_t length = is_long ? strcspn(argument, "=") : 2;
    *attached = argument[length] ? argument + length + is_long : NULL;
    const char *name = zone_keep_text(&c->zone, argument + 1 + is_long, is_long ? length - 2 : strlen(argument + 1));
    suggestion nearest = { .wanted = name ? name : "" };
    const option *o;
    for (size_t i = 0; (o = verb_option_at(c->verb, i)); i++) {
        if (is_long ? same_text(o->name, nearest.wanted) : o->letter == argument[1])
            return o;
        suggestion_offer(&nearest, o->name);
    }
    usage_error(c, "unknown option %s%s%s%s", argument, nearest.best ? "; did you mean --" : "",
                nearest.best ? nearest.best : "", nearest.best ? "?" : "");
}

void command_parse(command *c, const verb *v, int argument_count, char **arguments)
{
    *c = (command){ v, zone_open(NULL, NULL) };
    bool options_over = false;
    for (int i = 0; i < argument_count; i++) {
        const char *argument = arguments[i], *value;
        if (options_over || argument[0] != '-' || !argument[1]) {
            (void)ARRAY_PUSH(&c->zone, &c->inputs, argument);
        } else if (same_text(argument, "--")) {
            options_over = true;
        } else {
            const option *o = find_option(c, argument, &value);
            if (o->value && !value && ++i < argument_count)
                value = arguments[i];
            if (o->value ? !value || !value[0] : value != NULL)
                usage_error(c, "--%s takes %s", o->name, o->value ? o->value : "no value");
            (void)ARRAY_PUSH(&c->zone, &c->given, (given_option){ o, value ? value : "" });
        }
    }
    if (zone_failed(&c->zone))
        exit(report_error(NULL, &c->zone.error));
    if (option_text(c, "help")) {
        command_print_help(v);
        exit(report_unwritten_output(0));
    }
    if (c->inputs.count == 0 && !(v->flags & VERB_INPUT_OPTIONAL))
        usage_error(c, "name an input: kiln %s %s", v->name, v->usage);
    if (c->inputs.count > 1 && !(v->flags & VERB_MANY_INPUTS))
        usage_error(c, "this takes one input, so \"%s\" is one too many", c->inputs.items[1]);
    read_common_options(c);
}

int option_choice(command *c, const char *name, const char *const *choices, int otherwise)
{
    const char *given = option_text(c, name), *list = "";
    for (int i = 0; given && choices[i]; i++) {
        if (same_text(given, choices[i]))
            return i;
        list = zone_format(&c->zone, "%s%s%s", list, !i ? "" : choices[i + 1] ? ", " : " or ", choices[i]);
    }
    if (given)
        usage_error(c, "--%s takes %s, not \"%s\"", name, list, given);
    return otherwise;
}
