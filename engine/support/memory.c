#include "engine/support/memory.h"

#include <setjmp.h>
#include <stdalign.h>
#include <stdint.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

typedef struct pv_block {
  alignas(max_align_t) struct pv_block *previous;
  struct pv_block *next;
  size_t bytes;
} pv_block;

enum { KEPT_ALIGNMENT = 8, SMALLEST_KEPT_BLOCK = 2048, LARGEST_KEPT_BLOCK = 1 << 20 };

/* Where to unwind to belongs to the call stack, not to any one space, so it is kept with the thread. */
static _Thread_local jmp_buf *innermost_try;

static void raise_peak(pv_budget *budget, size_t used) {
  size_t peak = atomic_load_explicit(&budget->peak, memory_order_relaxed);
  while (used > peak && !atomic_compare_exchange_weak(&budget->peak, &peak, used)) {
  }
}

static bool charge(pv_budget *budget, size_t bytes, bool force) {
  if (!budget)
    return true;
  size_t used = atomic_fetch_add(&budget->used, bytes) + bytes;
  if ((!force && budget->limit && used > budget->limit) || !charge(budget->parent, bytes, force)) {
    atomic_fetch_sub(&budget->used, bytes);
    return false;
  }
  raise_peak(budget, used);
  return true;
}

bool pv_budget_charge(pv_budget *budget, size_t bytes) {
  return charge(budget, bytes, false);
}

void pv_budget_refund(pv_budget *budget, size_t bytes) {
  for (; budget; budget = budget->parent)
    atomic_fetch_sub(&budget->used, bytes);
}

void pv_memory_exhausted(void) {
  if (innermost_try)
    longjmp(*innermost_try, 1);
  (void)fputs("proviso: out of memory\n", stderr);
  abort();
}

bool pv_memory_try(void (*work)(void *context), void *context) {
  jmp_buf here;
  jmp_buf *outer = innermost_try;
  if (setjmp(here)) {
    innermost_try = outer;
    return false;
  }
  innermost_try = &here;
  work(context);
  innermost_try = outer;
  return true;
}

static size_t total_bytes(size_t count, size_t size) {
  size_t bytes = 0;
  if (__builtin_mul_overflow(count, size, &bytes) || bytes > SIZE_MAX / 4)
    pv_memory_exhausted();
  return bytes;
}

static void count_more(pv_memory *memory, size_t bytes) {
  if (!charge(memory->budget, bytes, false)) {
    memory->exceeded = true;
    if (innermost_try)
      pv_memory_exhausted();
    charge(memory->budget, bytes, true);
  }
  memory->used += bytes;
}

static void count_less(pv_memory *memory, size_t bytes) {
  pv_budget_refund(memory->budget, bytes);
  memory->used -= bytes;
}

/* Points the neighbours of a new or moved block at it. */
static void *link_block(pv_memory *memory, pv_block *block) {
  *(block->previous ? &block->previous->next : &memory->blocks) = block;
  if (block->next)
    block->next->previous = block;
  return block + 1;
}

static void *new_block(pv_memory *memory, size_t bytes, bool zeroed) {
  count_more(memory, bytes);
  pv_block *block = zeroed ? calloc(1, bytes) : malloc(bytes);
  if (!block) {
    count_less(memory, bytes);
    pv_memory_exhausted();
  }
  *block = (pv_block){.next = memory->blocks, .bytes = bytes};
  return link_block(memory, block);
}

void *pv_allocate(pv_memory *memory, size_t count, size_t size) {
  return new_block(memory, total_bytes(count, size) + sizeof(pv_block), true);
}

void *pv_reallocate(pv_memory *memory, void *block, size_t count, size_t size) {
  size_t bytes = total_bytes(count, size) + sizeof(pv_block);
  if (!block)
    return new_block(memory, bytes, false);
  pv_block *old = (pv_block *)block - 1;
  if (bytes <= old->bytes)
    return block;
  size_t growth = bytes - old->bytes;
  count_more(memory, growth);
  pv_block *moved = realloc(old, bytes);
  if (!moved) {
    count_less(memory, growth);
    pv_memory_exhausted();
  }
  moved->bytes = bytes;
  return link_block(memory, moved);
}

void pv_release(pv_memory *memory, void *block) {
  if (!block)
    return;
  pv_block *header = (pv_block *)block - 1;
  *(header->previous ? &header->previous->next : &memory->blocks) = header->next;
  if (header->next)
    header->next->previous = header->previous;
  count_less(memory, header->bytes);
  free(header);
}

void *pv_keep(pv_memory *memory, size_t count, size_t size) {
  size_t bytes = (total_bytes(count, size) + KEPT_ALIGNMENT - 1) / KEPT_ALIGNMENT * KEPT_ALIGNMENT;
  if (bytes > memory->spare_bytes || !memory->spare) {
    size_t fresh = memory->used / 8 + SMALLEST_KEPT_BLOCK;
    if (fresh > LARGEST_KEPT_BLOCK)
      fresh = LARGEST_KEPT_BLOCK;
    if (bytes > fresh / 4)
      return pv_allocate(memory, bytes, 1);
    memory->spare = pv_allocate(memory, fresh, 1);
    memory->spare_bytes = fresh;
  }
  char *kept = memory->spare;
  memory->spare += bytes;
  memory->spare_bytes -= bytes;
  return kept;
}

char *pv_keep_text(pv_memory *memory, const char *text, size_t length) {
  char *copy = pv_keep(memory, length + 1, 1);
  if (length)
    memcpy(copy, text, length);
  return copy;
}

void pv_memory_clear(pv_memory *memory) {
  for (pv_block *block = memory->blocks, *next = NULL; block; block = next) {
    next = block->next;
    free(block);
  }
  pv_budget_refund(memory->budget, memory->used);
  *memory = (pv_memory){.budget = memory->budget};
}
