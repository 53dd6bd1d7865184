/* Turns any bytes into a small problem that is well formed and well typed, though it may overflow.
 *
 * Each choice takes a byte, so a change to one byte changes one part. Past the last byte, every choice is the simplest.
 */
#ifndef PV_TESTS_FUZZ_GENERATOR_H
#define PV_TESTS_FUZZ_GENERATOR_H

#include "tests/fuzz/support.h"

typedef struct generator {
  pv_slice bytes;
  pv_text out;
  int integers, tasks, resources; /* how many there are, named x0, t0, r0 and so on */
  int length;                     /* of the array `q` */
  int locals;                     /* those in scope, from l0 */
  bool has_definitions;           /* f(a, b), and the recursive g(n) */
} generator;

/* From 0 to count - 1. */
int choose(generator *g, int count);
#define ANY_OF(g, list) (list)[choose(g, sizeof(list) / sizeof *(list))]

/* Appends the pattern, with ' as " and each of these replaced by something random:
 *
 *   @B a Boolean   @I an integer   @V a variable or a constant   @C a constant   @N a time   @T a task's id
 *   @A an array    @P an array as long as the other @P's         @K the same, of constants   @L a clause */
void generate(generator *g, const char *pattern, int depth);

pv_text generate_problem(pv_slice bytes);

#endif
