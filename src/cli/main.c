#include "base/text.h"
#include "cli/command.h"
#include "cli/report.h"

#include <pthread.h>
#include <signal.h>
#include <stdio.h>

#define VERBS(X)                                                                                                       \
    X(verb_bake)                                                                                                       \
    X(verb_batch)                                                                                                      \
    X(verb_render)                                                                                                     \
    X(verb_view)                                                                                                       \
    X(verb_edit)                                                                                                       \
    X(verb_export)                                                                                                     \
    X(verb_check)                                                                                                      \
    X(verb_info)                                                                                                       \
    X(verb_ops)                                                                                                        \
    X(verb_generate)

#define DECLARE(name) extern const verb name;
#define POINT_AT(name) &(name),

VERBS(DECLARE)
static const verb *const verbs[] = { VERBS(POINT_AT) };

const verb *verb_at(size_t index)
{
    return index < COUNT_OF(verbs) ? verbs[index] : NULL;
}

static void print_usage(FILE *to)
{
    fprintf(to,
            "kiln turns small recipes into PBR textures, meshes and animation.\n\nUsage: kiln VERB [ARGUMENT]...\n\n");
    for (size_t i = 0; i < COUNT_OF(verbs); i++)
        fprintf(to, "  %-8s %s\n", verbs[i]->name, verbs[i]->summary);
    fprintf(to, "\n`kiln VERB --help` lists a verb's options, and `kiln --version` prints the version.\n"
                "The exit status is 0 on success, 1 for bad input and 2 for bad usage.\n");
}

static const verb *find_verb(char *name)
{
    suggestion nearest = { .wanted = name };
    for (size_t i = 0; i < COUNT_OF(verbs); i++) {
        if (same_text(verbs[i]->name, name))
            return verbs[i];
        suggestion_offer(&nearest, verbs[i]->name);
    }
    text_make_printable(name);
    fprintf(stderr, "kiln: unknown verb \"%s\"%s\nTry `kiln --help`.\n", name, suggestion_phrase(&nearest, ""));
    return NULL;
}

typedef struct verb_run {
    command *command;
    int status;
} verb_run;

static void *run_on_thread(void *argument)
{
    verb_run *r = argument;
    r->status = r->command->verb->run(r->command);
    return NULL;
}

/* A raised nesting limit needs a larger stack than the program's own. Its pages cost nothing until they are used. */
static int run_verb(command *c)
{
    enum { STACK_PER_LEVEL = 16 << 10, STACK_BESIDES = 8 << 20, MOST_LEVELS = sizeof(size_t) > 4 ? 1 << 22 : 1 << 16 };
    const uint64_t usual = zone_open(NULL, NULL).limits.nesting;
    verb_run r = { c };
    for (uint64_t levels = MIN(c->load.limits.nesting, MOST_LEVELS); levels > usual; levels /= 2) {
        pthread_attr_t attributes;
        pthread_t thread;
        c->load.limits.nesting = c->zone.limits.nesting = levels;
        pthread_attr_init(&attributes);
        const bool started = pthread_attr_setstacksize(&attributes, STACK_BESIDES + levels * STACK_PER_LEVEL) == 0 &&
                             pthread_create(&thread, &attributes, run_on_thread, &r) == 0;
        pthread_attr_destroy(&attributes);
        if (started && pthread_join(thread, NULL) == 0)
            return r.status;
    }
    c->load.limits.nesting = c->zone.limits.nesting = MIN(c->zone.limits.nesting, usual);
    return c->verb->run(c);
}

static int run(int argc, char **argv)
{
    if (argc < 2) {
        print_usage(stderr);
        return EXIT_BAD_USAGE;
    }
    if (same_text(argv[1], "--version")) {
        puts("kiln " KILN_VERSION);
        return 0;
    }
    const bool wants_help = same_text(argv[1], "--help") || same_text(argv[1], "-h") || same_text(argv[1], "help");
    if (wants_help && argc == 2) {
        print_usage(stdout);
        return 0;
    }
    const verb *v = find_verb(argv[1 + wants_help]);
    if (!v)
        return EXIT_BAD_USAGE;
    if (wants_help) {
        command_print_help(v);
        return 0;
    }
    command c;
    command_parse(&c, v, argc - 2, argv + 2);
    const int status = run_verb(&c);
    zone_close(&c.zone, NULL);
    return status;
}

/* Ctrl-C needs no handler: a file gets its name only once it is whole. */
int main(int argc, char **argv)
{
    signal(SIGXFSZ, SIG_IGN); /* so that a file size limit is an error like a full disk */
    return report_unwritten_output(run(argc, argv));
}
