#include "tests/trials/attempt.h"

#include <curl/curl.h>
#include <stdlib.h>

static size_t collect(char *bytes, size_t size, size_t count, void *text) {
  pv_text_append(text, bytes, size * count);
  return size * count;
}

outcome attempt(const char *path, const char *header, const char *body, long milliseconds) {
  static pv_memory memory;
  pv_memory_clear(&memory);
  pv_text content = {.memory = &memory};
  pv_text url = {.memory = &memory};
  pv_text_add(&content, "");
  pv_text_format(&url, "%s%s", served.url, path);
  struct curl_slist *lines = curl_slist_append(NULL, header);
  CURL *curl = curl_easy_init();
  curl_easy_setopt(curl, CURLOPT_URL, url.at);
  curl_easy_setopt(curl, CURLOPT_PROXY, "");
  curl_easy_setopt(curl, CURLOPT_HTTPHEADER, lines);
  curl_easy_setopt(curl, CURLOPT_TIMEOUT_MS, milliseconds);
  curl_easy_setopt(curl, CURLOPT_WRITEFUNCTION, collect);
  curl_easy_setopt(curl, CURLOPT_WRITEDATA, &content);
  if (body)
    curl_easy_setopt(curl, CURLOPT_POSTFIELDS, body);
  outcome result = {.is_whole = curl_easy_perform(curl) == CURLE_OK};
  result.body = content.at;
  curl_easy_getinfo(curl, CURLINFO_RESPONSE_CODE, &result.status);
  curl_easy_cleanup(curl);
  curl_slist_free_all(lines);
  return result;
}

int trial_setting(const char *name, int usual) {
  const char *text = getenv(name);
  return text && *text ? (int)strtol(text, NULL, 10) : usual;
}
