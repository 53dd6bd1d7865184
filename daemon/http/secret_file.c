#include "daemon/http/secret_file.h"

#include <errno.h>
#include <fcntl.h>
#include <string.h>
#include <unistd.h>

enum { LARGEST_MB = 4 };

typedef struct reading {
  int file, failure;
  pv_text text;
} reading;

static void read_all(void *context) {
  reading *self = context;
  char block[4096];
  ssize_t length = 0;
  pv_text_add(&self->text, "");
  while (self->text.length <= LARGEST_MB << 20 && (length = read(self->file, block, sizeof block)) > 0)
    pv_text_append(&self->text, block, (size_t)length);
  self->failure = length < 0 ? errno : 0;
}

bool secret_file_read(const char *path, pv_slice *bytes, pv_memory *memory, pv_error *error) {
  /* Opening a pipe that nobody writes to must not wait. */
  reading work = {.file = open(path, O_RDONLY | O_CLOEXEC | O_NONBLOCK), .text.memory = memory};
  if (work.file < 0)
    return pv_refuse(error, 400, "cannot read it: %s", strerror(errno));
  fcntl(work.file, F_SETFL, 0);
  if (!pv_memory_try(read_all, &work))
    work.failure = ENOMEM;
  close(work.file);
  if (work.failure)
    return pv_refuse(error, 400, "cannot read it: %s", strerror(work.failure));
  if (work.text.length > LARGEST_MB << 20)
    return pv_refuse(error, 413, "it is larger than %d MB", LARGEST_MB);
  *bytes = (pv_slice){work.text.at, work.text.length};
  return true;
}
