/* libcurl, loaded on first use. With the libraries that it needs, it takes longer to load than a small solve to run. */
#ifndef PV_CLI_LIBCURL_H
#define PV_CLI_LIBCURL_H

#include <curl/curl.h>
#include <stdbool.h>

#define LIBCURL_FUNCTIONS(X)                                                                                           \
  X(global_init)                                                                                                       \
  X(global_cleanup)                                                                                                    \
  X(free)                                                                                                              \
  X(easy_init)                                                                                                         \
  X(easy_setopt)                                                                                                       \
  X(easy_getinfo)                                                                                                      \
  X(easy_escape)                                                                                                       \
  X(easy_strerror)                                                                                                     \
  X(easy_cleanup)                                                                                                      \
  X(multi_init)                                                                                                        \
  X(multi_add_handle)                                                                                                  \
  X(multi_perform)                                                                                                     \
  X(multi_poll)                                                                                                        \
  X(multi_info_read)                                                                                                   \
  X(multi_remove_handle)                                                                                               \
  X(multi_cleanup)                                                                                                     \
  X(slist_append)                                                                                                      \
  X(slist_free_all)                                                                                                    \
  X(url)                                                                                                               \
  X(url_set)                                                                                                           \
  X(url_get)                                                                                                           \
  X(url_cleanup)

/* Each function under its name less `curl_`. */
typedef struct libcurl {
#define MEMBER(name) __typeof__(curl_##name) *name;
  LIBCURL_FUNCTIONS(MEMBER)
#undef MEMBER
} libcurl;

/* Loads and initialises it, or says why not and returns false. */
bool libcurl_load(libcurl *curl);

#endif
