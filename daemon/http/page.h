/* The files of the web page, which the build takes from clients/web/ and examples/. */
#ifndef PV_DAEMON_HTTP_PAGE_H
#define PV_DAEMON_HTTP_PAGE_H

#include <stddef.h>

/* Where they are served, to anyone. */
#define PAGE_FOLDER "/web/"

typedef struct page_file {
  const char *name; /* NULL after the last */
  const unsigned char *bytes;
  size_t length;
} page_file;

extern const page_file page_files[];

#endif
