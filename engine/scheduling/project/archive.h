/* The fronts that a sweep has met, filed by their sets of placed tasks. It forgets them all when it is full. */
#ifndef PV_SCHEDULING_PROJECT_ARCHIVE_H
#define PV_SCHEDULING_PROJECT_ARCHIVE_H

#include "engine/scheduling/project/miniature.h"
#include "engine/support/vector.h"

typedef struct pv_ending {
  int32_t end, mode;
} pv_ending;

/* All that a partial schedule means for the other tasks, none of which will start before `time`. */
typedef struct pv_front {
  uint64_t placed, slack;
  int32_t time, count;
  pv_ending endings[PV_MOST_SWEPT]; /* of the tasks that run, or whose lags do, past that time; earliest first */
} pv_front;

typedef struct pv_shelf {
  uint64_t placed; /* 0 where it is unused */
  int32_t start, count;
} pv_shelf;

typedef union pv_archive_word {
  struct {
    int32_t time, count;
  };
  uint64_t slack;
  pv_ending ending;
} pv_archive_word;

typedef struct pv_archive {
  const pv_miniature *small;
  pv_memory *memory;
  size_t most_bytes;
  pv_shelf *shelves; /* a hash table */
  int32_t shelf_count, shelves_used;
  PV_VECTOR(pv_archive_word) words;
  int64_t work;
} pv_archive;

void pv_open_archive(pv_archive *archive, const pv_miniature *small, size_t most_bytes, pv_memory *memory);
/* Whether whatever can follow the front can follow one that was filed. `placements` has the front's ending for each of
 * its tasks. */
bool pv_is_surpassed(pv_archive *archive, const pv_front *front, const pv_ending *placements);
/* It has at least one task. */
void pv_file_front(pv_archive *archive, const pv_front *front);

#endif
