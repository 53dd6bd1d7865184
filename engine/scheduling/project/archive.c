/* A shelf is a run of words with room for the next power of two. Each front on it is its endings, its slack, and then
 * its time and count, so that the newest is read first. */
#include "engine/scheduling/project/archive.h"

#include "engine/support/integers.h"
#include "engine/support/random.h"

#include <string.h>

enum { FIRST_SHELVES = 256, LEAST_ROOM = 8 };

void pv_open_archive(pv_archive *archive, const pv_miniature *small, size_t most_bytes, pv_memory *memory) {
  *archive = (pv_archive){.small = small,
                          .memory = memory,
                          .most_bytes = most_bytes,
                          .shelves = pv_allocate(memory, FIRST_SHELVES, sizeof(pv_shelf)),
                          .shelf_count = FIRST_SHELVES};
}

static pv_shelf *find_shelf(const pv_archive *archive, uint64_t placed) {
  uint64_t mask = (uint64_t)archive->shelf_count - 1;
  uint64_t place = pv_mix(placed) & mask;
  while (archive->shelves[place].placed != placed && archive->shelves[place].placed != 0)
    place = (place + 1) & mask;
  return &archive->shelves[place];
}

static bool is_no_hindrance(const pv_miniature *small, pv_ending old, int32_t time, const pv_ending *placements) {
  const pv_small_mode *mode = &small->modes[old.mode];
  pv_ending now = placements[mode->task];
  if (old.end <= time)
    return old.end <= now.end || old.end + small->tasks[mode->task].longest_lag <= time;
  return old.end <= now.end &&
         (old.mode == now.mode || pv_has_room(small, small->modes[now.mode].need | small->guards, mode->need));
}

bool pv_is_surpassed(pv_archive *archive, const pv_front *front, const pv_ending *placements) {
  const pv_miniature *small = archive->small;
  const pv_shelf *shelf = find_shelf(archive, front->placed);
  const pv_archive_word *words = archive->words.at;
  uint64_t slack = front->slack & ~small->slack_guards;
  int32_t read = 0;
  bool found = false;
  for (int32_t top = shelf->start + shelf->count - 1; top > shelf->start && !found; read++) {
    int32_t next = top - 2 - words[top].count;
    if ((words[top].time <= front->time) & pv_affords(small, words[top - 1].slack, slack)) {
      int32_t i = top - 2;
      while (i > next && is_no_hindrance(small, words[i].ending, front->time, placements))
        i--;
      found = i == next;
    }
    top = next;
  }
  archive->work += 4 + read / 2;
  return found;
}

static void double_shelves(pv_archive *archive) {
  pv_shelf *old = archive->shelves;
  int32_t count = archive->shelf_count;
  archive->shelves = pv_allocate(archive->memory, 2 * (size_t)count, sizeof *old);
  archive->shelf_count *= 2;
  for (int32_t i = 0; i < count; i++)
    if (old[i].placed)
      *find_shelf(archive, old[i].placed) = old[i];
  pv_release(archive->memory, old);
}

static int32_t room_for(int32_t count) {
  return count <= LEAST_ROOM ? LEAST_ROOM * (count > 0) : 1 << (32 - __builtin_clz((unsigned)count - 1));
}

/* The words may have twice the room that they use. */
static bool is_full(const pv_archive *archive) {
  return (size_t)archive->words.count * sizeof(pv_archive_word) + 4 * (size_t)archive->shelves_used * sizeof(pv_shelf) >
         archive->most_bytes / 2;
}

void pv_file_front(pv_archive *archive, const pv_front *front) {
  if (is_full(archive)) {
    memset(archive->shelves, 0, (size_t)archive->shelf_count * sizeof(pv_shelf));
    archive->shelves_used = archive->words.count = 0;
  }
  if (2 * archive->shelves_used >= archive->shelf_count)
    double_shelves(archive);
  pv_shelf *shelf = find_shelf(archive, front->placed);
  archive->shelves_used += shelf->placed == 0;
  shelf->placed = front->placed;
  int32_t count = shelf->count + front->count + 2;
  if (count > room_for(shelf->count)) {
    PV_RESERVE(archive->memory, archive->words, archive->words.count + room_for(count));
    memcpy(archive->words.at + archive->words.count, archive->words.at + shelf->start,
           (size_t)shelf->count * sizeof(pv_archive_word));
    shelf->start = archive->words.count;
    archive->words.count += room_for(count);
  }
  pv_archive_word *word = archive->words.at + shelf->start + shelf->count;
  for (int32_t i = 0; i < front->count; i++)
    word++->ending = front->endings[i];
  word[0].slack = front->slack;
  word[1] = (pv_archive_word){.time = front->time, .count = front->count};
  shelf->count = count;
}
