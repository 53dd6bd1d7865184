#include "daemon/support/process.h"

#include <dirent.h>
#include <math.h>
#include <sys/resource.h>
#include <time.h>
#include <uv.h>

static double started_at;

static double seconds_of(clockid_t which) {
  struct timespec now;
  return clock_gettime(which, &now) == 0 ? (double)now.tv_sec + (double)now.tv_nsec / 1e9 : NAN;
}

__attribute__((constructor)) static void note_start(void) {
  started_at = seconds_of(CLOCK_REALTIME);
}

static double count_descriptors(void) {
  DIR *folder = opendir("/proc/self/fd");
  if (!folder)
    return NAN;
  int count = -1; /* the folder's own is among them */
  for (const struct dirent *entry = readdir(folder); entry; entry = readdir(folder))
    count += entry->d_name[0] != '.';
  closedir(folder);
  return count;
}

process_usage process_measure(void) {
  size_t resident = 0;
  struct rlimit limit;
  return (process_usage){.started_at = started_at,
                         .processor_seconds = seconds_of(CLOCK_PROCESS_CPUTIME_ID),
                         .resident_bytes = uv_resident_set_memory(&resident) == 0 ? (double)resident : NAN,
                         .descriptors = count_descriptors(),
                         .most_descriptors = getrlimit(RLIMIT_NOFILE, &limit) == 0 ? (double)limit.rlim_cur : NAN};
}
