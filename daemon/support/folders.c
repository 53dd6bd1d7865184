#include "daemon/support/folders.h"

#include <errno.h>
#include <fcntl.h>
#include <limits.h>
#include <stdio.h>
#include <string.h>
#include <sys/stat.h>
#include <unistd.h>

/* Makes a new entry of the folder's parent durable, if the parent can be read. */
static bool sync_parent(const char *folder) {
  char path[PATH_MAX + sizeof "/.."];
  snprintf(path, sizeof path, "%s/..", folder);
  int parent = open(path, O_RDONLY | O_DIRECTORY | O_CLOEXEC);
  if (parent < 0)
    return true;
  bool is_synced = fsync(parent) == 0 || errno == EINVAL;
  close(parent);
  return is_synced;
}

bool make_folders(const char *folder) {
  char path[PATH_MAX];
  size_t length = strlen(folder);
  errno = ENAMETOOLONG;
  if (length >= sizeof path)
    return false;
  for (size_t end = 1; end <= length; end++) {
    if (end < length && folder[end] != '/')
      continue;
    memcpy(path, folder, end);
    path[end] = 0;
    if (access(path, F_OK) != 0 && (mkdir(path, 0700) == 0 ? !sync_parent(path) : errno != EEXIST))
      return false;
  }
  return true;
}
