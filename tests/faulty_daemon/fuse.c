/* Fails one of the daemon's allocations. PROVISO_TEST_FUSE names a file that holds a count, which every allocation
 * lowers: the one that takes it to zero fails. */
#include <fcntl.h>
#include <stdatomic.h>
#include <stdbool.h>
#include <stdlib.h>
#include <sys/mman.h>
#include <unistd.h>

static atomic_long *fuse;

__attribute__((constructor)) static void map_fuse(void) {
  const char *path = getenv("PROVISO_TEST_FUSE");
  int file = path ? open(path, O_RDWR | O_CLOEXEC) : -1;
  fuse = mmap(NULL, sizeof *fuse, PROT_READ | PROT_WRITE, MAP_SHARED, file, 0);
  if (fuse == MAP_FAILED)
    abort();
  close(file);
}

static bool blows(void) {
  return atomic_fetch_sub(fuse, 1) == 1;
}

void *real_malloc(size_t size) __asm__("__real_malloc");
void *real_calloc(size_t count, size_t size) __asm__("__real_calloc");
void *real_realloc(void *block, size_t size) __asm__("__real_realloc");
void *fused_malloc(size_t size) __asm__("__wrap_malloc");
void *fused_calloc(size_t count, size_t size) __asm__("__wrap_calloc");
void *fused_realloc(void *block, size_t size) __asm__("__wrap_realloc");

void *fused_malloc(size_t size) {
  return blows() ? NULL : real_malloc(size);
}

void *fused_calloc(size_t count, size_t size) {
  return blows() ? NULL : real_calloc(count, size);
}

void *fused_realloc(void *block, size_t size) {
  return blows() ? NULL : real_realloc(block, size);
}
