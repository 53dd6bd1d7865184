/* The counting allocator.
 *
 * A pv_memory owns every block taken from it and frees them together, so its owner needs no clean-up path. Allocation
 * never returns NULL: past the budget, or when malloc fails, it unwinds to the innermost pv_memory_try of the thread.
 * Code inside a pv_memory_try must therefore hold no lock, and nothing that only a local variable could free, while it
 * allocates. Outside any, a passed budget is only noted in `exceeded`, and a failed malloc aborts. */
#ifndef PV_SUPPORT_MEMORY_H
#define PV_SUPPORT_MEMORY_H

#include <stdatomic.h>
#include <stdbool.h>
#include <stddef.h>

/* Bytes shared by any number of owners and threads. What is charged to a budget is charged to its parent too. */
typedef struct pv_budget {
  struct pv_budget *parent;
  atomic_size_t limit; /* 0: none */
  atomic_size_t used;
  atomic_size_t peak;
} pv_budget;

/* Counts the bytes and returns true, or counts nothing and returns false. A NULL budget allows everything. */
bool pv_budget_charge(pv_budget *budget, size_t bytes);
void pv_budget_refund(pv_budget *budget, size_t bytes);

/* Zero-initialise it, with a budget or without. One thread uses it at a time. */
typedef struct pv_memory {
  pv_budget *budget;
  struct pv_block *blocks;
  size_t used;
  bool exceeded;
  char *spare; /* the unused end of the newest block for pv_keep */
  size_t spare_bytes;
} pv_memory;

/* `count` zeroed items, aligned for any type. */
void *pv_allocate(pv_memory *memory, size_t count, size_t size);
/* Like realloc: new items are not zeroed, and `block` may be NULL. */
void *pv_reallocate(pv_memory *memory, void *block, size_t count, size_t size);
void pv_release(pv_memory *memory, void *block);

/* Zeroed items that live as long as the memory: much cheaper than pv_allocate for small things. */
void *pv_keep(pv_memory *memory, size_t count, size_t size);
/* A kept copy of `length` bytes, with a terminating zero. */
char *pv_keep_text(pv_memory *memory, const char *text, size_t length);

/* Frees every block. The memory can be used again. */
void pv_memory_clear(pv_memory *memory);

/* Calls `work`, and returns false if memory ran out before it returned. Calls may nest. */
bool pv_memory_try(void (*work)(void *context), void *context);
/* Unwinds as a failed allocation does. */
_Noreturn void pv_memory_exhausted(void);

#endif
