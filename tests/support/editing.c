#include "support/editing.h"

#include "base/array.h"

#include <arpa/inet.h>
#include <signal.h>
#include <sys/prctl.h>
#include <sys/wait.h>
#include <unistd.h>

/* Keeps every answer reachable, for the leak checker. */
static json_t *answers;

static _Noreturn void become_server(int output, const char *input)
{
    prctl(PR_SET_PDEATHSIG, SIGKILL);
    if (dup2(output, STDOUT_FILENO) >= 0 && chdir(scratch_path("work")) == 0)
        execl(KILN_BUILD_DIR "/kiln", "kiln", "edit", "--no-open", "--port", "0", input, (char *)NULL);
    _exit(1);
}

server server_start(const char *input)
{
    if (access(KILN_BUILD_DIR "/editor/index.html", F_OK) != 0)
        exit(EXIT_SKIPPED);
    int ends[2];
    require(directory_make(test_zone(), scratch_path("work")) && pipe(ends) == 0, "cannot prepare for a server");
    server s = { fork() };
    if (s.process == 0)
        become_server(ends[1], input);
    close(ends[1]);
    FILE *output = fdopen(ends[0], "r");
    char line[256] = "", *end;
    static const char start[] = "http://127.0.0.1:";
    require(output && fgets(line, sizeof line, output) && strncmp(line, start, strlen(start)) == 0,
            "no address in \"%s\"", line);
    fclose(output);
    s.port = (int)strtol(line + strlen(start), &end, 10);
    s.token = zone_keep_text(test_zone(), end + 1, strcspn(end + 1, "/"));
    return s;
}

void server_stop(const server *s)
{
    int status = -1;
    kill(s->process, SIGINT);
    waitpid(s->process, &status, 0);
    require(status == 0, "the server ended with status 0x%x", (unsigned)status);
}

int send_raw(const server *s, const char *request)
{
    struct sockaddr_in address = { .sin_family = AF_INET, .sin_port = htons((uint16_t)s->port) };
    address.sin_addr.s_addr = htonl(INADDR_LOOPBACK);
    const int connection = socket(AF_INET, SOCK_STREAM, 0);
    require(connect(connection, (struct sockaddr *)&address, sizeof address) == 0, "cannot connect");
    const size_t length = strlen(request);
    require(send(connection, request, length, MSG_NOSIGNAL) == (ssize_t)length, "cannot send");
    return connection;
}

reply receive(int socket)
{
    enum { STEP = 1 << 16 };
    ARRAY(char) all = { 0 };
    for (ssize_t got = 1; got > 0; all.count += (size_t)MAX(got, 0)) {
        require(ARRAY_RESERVE(test_zone(), &all, all.count + STEP + 1) && all.items, "out of memory");
        got = read(socket, all.items + all.count, STEP);
    }
    close(socket);
    all.items[all.count] = 0;
    char *body = strstr(all.items, "\r\n\r\n"), *end = all.items + all.count;
    require(body, "no answer");
    body[2] = 0;
    body += 4;
    const char *rest = memchr(body, '\n', (size_t)(end - body));
    rest = rest ? rest + 1 : end;
    const reply r = { (int)strtol(all.items + strlen("HTTP/1.1"), NULL, 10),
                      all.items,
                      { (const uint8_t *)body, (size_t)(end - body) },
                      json_loadb(body, (size_t)(rest - body), JSON_ALLOW_NUL, NULL),
                      { (const uint8_t *)rest, (size_t)(end - rest) } };
    json_array_append_new(answers ? answers : (answers = json_array()), r.json);
    return r;
}

int send_request(const server *s, const char *route, const char *format, ...)
{
    va_list arguments;
    va_start(arguments, format);
    json_t *request = json_vpack_ex(NULL, 0, format, arguments);
    va_end(arguments);
    char *body = json_dumps(request, 0);
    require(body, "\"%s\" makes no request", format);
    const int connection = send_raw(
        s,
        text_of("POST /%s/api/%s HTTP/1.1\r\nHost: 127.0.0.1:%d\r\nConnection: close\r\nContent-Length: %zu\r\n\r\n%s",
                s->token, route, s->port, strlen(body), body));
    free(body);
    json_decref(request);
    return connection;
}

reply get(const server *s, const char *path)
{
    return receive(send_raw(
        s, text_of("GET /%s%s HTTP/1.1\r\nHost: 127.0.0.1:%d\r\nConnection: close\r\n\r\n", s->token, path, s->port)));
}

json_t *member_at(reply r, const char *path)
{
    json_t *value = r.json;
    for (size_t length; *path; path += length + (path[length] == '.')) {
        length = strcspn(path, ".");
        value = json_is_array(value) ? json_array_get(value, strtoul(path, NULL, 10))
                                     : json_object_getn(value, path, length);
    }
    return value;
}

const char *text_at(reply r, const char *path)
{
    const char *text = json_string_value(member_at(r, path));
    return text ? text : "";
}

reply check_reply(reply r, const char *code, const char *file, int line)
{
    if (code ? r.status < 400 || !same_text(text_at(r, "code"), code) : r.status != 200)
        test_fail(file, line, "expected %s, not %d %.300s", code ? code : "success", r.status, r.body.data);
    return r;
}

bytes scratch_bytes(const char *relative)
{
    bytes contents = { 0 };
    require(file_read(test_zone(), scratch_path(relative), &contents), "cannot read %s", relative);
    return contents;
}

void shell(const char *command)
{
    const command_result result = run_command(command);
    require(result.status == 0, "`%s` gave %d: %s%s", command, result.status, result.out, result.err);
}
