#include "tests/support/client.h"

#include "engine/support/vector.h"

#include <arpa/inet.h>
#include <curl/curl.h>
#include <poll.h>
#include <stdarg.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/socket.h>

/* Each test is a process of its own, so these last as long as one test. */
static pv_memory memory;
static PV_VECTOR(json_t *) documents;
static PV_VECTOR(CURL *) sessions;
static const char *trusted;

pv_text test_text(void) {
  pv_text text = {.memory = &memory};
  pv_text_add(&text, "");
  return text;
}

const char *test_format(const char *format, ...) {
  char *text = NULL;
  va_list arguments;
  va_start(arguments, format);
  int length = vasprintf(&text, format, arguments);
  va_end(arguments);
  cr_assert_geq(length, 0);
  const char *kept = pv_keep_text(&memory, text, (size_t)length);
  free(text);
  return kept;
}

json_t *test_json(const char *text, size_t length) {
  json_t *json = json_loadb(text, length, JSON_REJECT_DUPLICATES, NULL);
  PV_PUSH(&memory, documents, json);
  return json;
}

static size_t collect(char *bytes, size_t size, size_t count, void *text) {
  pv_text_append(text, bytes, size * count);
  return size * count;
}

void client_trust(const char *path) {
  trusted = path;
}

static CURL *new_session(const test_daemon *daemon, const char *path) {
  CURL *curl = curl_easy_init();
  curl_easy_setopt(curl, CURLOPT_URL, test_format("%s%s", daemon->url, path));
  curl_easy_setopt(curl, CURLOPT_PROXY, "");
  curl_easy_setopt(curl, CURLOPT_TIMEOUT, (long)TEST_PATIENCE);
  if (trusted)
    curl_easy_setopt(curl, CURLOPT_CAINFO, trusted);
  return curl;
}

test_reply client_request(const test_daemon *daemon, const char *method, const char *path, const char *body,
                          const char *const *headers) {
  pv_text head = test_text();
  pv_text content = test_text();
  struct curl_slist *lines = NULL;
  for (; headers && *headers; headers++)
    lines = curl_slist_append(lines, *headers);
  CURL *curl = new_session(daemon, path);
  curl_easy_setopt(curl, CURLOPT_CUSTOMREQUEST, method);
  curl_easy_setopt(curl, CURLOPT_NOBODY, (long)(strcmp(method, "HEAD") == 0));
  curl_easy_setopt(curl, CURLOPT_HTTPHEADER, lines);
  curl_easy_setopt(curl, CURLOPT_HEADERFUNCTION, collect);
  curl_easy_setopt(curl, CURLOPT_HEADERDATA, &head);
  curl_easy_setopt(curl, CURLOPT_WRITEFUNCTION, collect);
  curl_easy_setopt(curl, CURLOPT_WRITEDATA, &content);
  if (body)
    curl_easy_setopt(curl, CURLOPT_POSTFIELDS, body);
  CURLcode outcome = curl_easy_perform(curl);
  test_reply reply = {.headers = head.at, .body = content.at, .json = test_json(content.at, content.length)};
  curl_easy_getinfo(curl, CURLINFO_RESPONSE_CODE, &reply.status);
  curl_easy_cleanup(curl);
  curl_slist_free_all(lines);
  cr_assert_eq(outcome, CURLE_OK, "%s %s: %s", method, path, curl_easy_strerror(outcome));
  return reply;
}

const char *reply_header(test_reply reply, const char *name) {
  const char *start = test_format("\r\n%s: ", name);
  const char *line = strcasestr(reply.headers, start);
  if (!line)
    return "";
  line += strlen(start);
  return pv_keep_text(&memory, line, strcspn(line, "\r"));
}

test_connection client_connect(const test_daemon *daemon) {
  test_connection connection = {.socket = socket(AF_INET, SOCK_STREAM | SOCK_CLOEXEC, 0), .received = test_text()};
  const struct timeval patience = {.tv_sec = TEST_PATIENCE};
  const int window = 16384;
  setsockopt(connection.socket, SOL_SOCKET, SO_RCVTIMEO, &patience, sizeof patience);
  setsockopt(connection.socket, SOL_SOCKET, SO_SNDTIMEO, &patience, sizeof patience);
  setsockopt(connection.socket, SOL_SOCKET, SO_RCVBUF, &window, sizeof window);
  const struct sockaddr_in address = {
      .sin_family = AF_INET, .sin_port = htons((uint16_t)daemon->port), .sin_addr.s_addr = htonl(INADDR_LOOPBACK)};
  cr_assert_eq(connect(connection.socket, (const struct sockaddr *)&address, sizeof address), 0);
  return connection;
}

test_connection client_connect_securely(const test_daemon *daemon) {
  CURL *curl = new_session(daemon, "/");
  PV_PUSH(&memory, sessions, curl);
  curl_easy_setopt(curl, CURLOPT_CONNECT_ONLY, 1L);
  cr_assert_eq(curl_easy_perform(curl), CURLE_OK);
  test_connection connection = {.received = test_text(), .tls = curl};
  curl_easy_getinfo(curl, CURLINFO_ACTIVESOCKET, &connection.socket);
  return connection;
}

static bool becomes_ready(const test_connection *connection, short event) {
  return poll(&(struct pollfd){.fd = connection->socket, .events = event}, 1, TEST_PATIENCE * 1000) == 1;
}

void client_send(const test_connection *connection, const char *text) {
  size_t length = strlen(text);
  if (!connection->tls) {
    cr_assert_eq(send(connection->socket, text, length, MSG_NOSIGNAL), (ssize_t)length);
    return;
  }
  for (size_t done = 0, sent = 0; done < length; done += sent) {
    CURLcode outcome = curl_easy_send(connection->tls, text + done, length - done, &sent);
    if (outcome != CURLE_OK)
      cr_assert(outcome == CURLE_AGAIN && becomes_ready(connection, POLLOUT), "%s", curl_easy_strerror(outcome));
  }
}

/* As recv. TLS that is cut short counts as ended. */
static ssize_t receive(const test_connection *connection, char *bytes, size_t room) {
  if (!connection->tls)
    return recv(connection->socket, bytes, room, 0);
  size_t length = 0;
  while (curl_easy_recv(connection->tls, bytes, room, &length) == CURLE_AGAIN)
    if (!becomes_ready(connection, POLLIN))
      return -1;
  return (ssize_t)length;
}

const char *client_await(test_connection *connection, const char *marker) {
  pv_text *received = &connection->received;
  size_t searched = 0;
  while (!marker || !strstr(received->at + searched, marker)) {
    if (marker && received->length > strlen(marker))
      searched = received->length - strlen(marker);
    char bytes[16384];
    ssize_t length = receive(connection, bytes, sizeof bytes);
    if (length == 0 && !marker)
      break;
    if (length <= 0)
      cr_assert_fail("%s never came, after: %.500s", marker ? marker : "the end", received->at);
    pv_text_append(received, bytes, (size_t)length);
  }
  return received->at;
}
