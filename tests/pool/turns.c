/* Who gets the slices of one thread, on a clock that only the slices move. */
#include "daemon/jobs/pool.h"

#include <criterion/criterion.h>
#include <semaphore.h>
#include <stdatomic.h>
#include <stdlib.h>
#include <time.h>

TestSuite(turns, .timeout = 60);

enum { SLICES = 20000, MOST_LANES = 64 };

static _Atomic double clock_time;

int staged_now(clockid_t clock, struct timespec *now) __asm__("__wrap_clock_gettime");
int staged_now(clockid_t clock, struct timespec *now) {
  (void)clock;
  int64_t nanoseconds = (int64_t)(clock_time * 1e9 + 0.5);
  *now = (struct timespec){nanoseconds / 1000000000, nanoseconds % 1000000000};
  return 0;
}

typedef struct player {
  int owner, priority;
  int arrives; /* after so many slices of the others */
  int needs;   /* slices; 0 for no end */
  int had, ended_at;
  lane lane;
} player;

static struct {
  pool workers;
  pool_share shares[2];
  player *players;
  int count, slices;
} game;

static lane_outcome play(void *context, double until);

static void admit(void) {
  for (player *each = game.players; each < game.players + game.count; each++)
    if (each->arrives == game.slices)
      pool_add(&game.workers, &each->lane, (lane_rank){&game.shares[each->owner], each->priority, false}, play, each);
}

static lane_outcome play(void *context, double until) {
  player *self = context;
  if (game.slices == SLICES)
    return LANE_END;
  clock_time = until;
  game.slices++;
  admit();
  self->ended_at = game.slices;
  return ++self->had == self->needs ? LANE_END : LANE_AGAIN;
}

static lane_outcome open_game(void *context, double until) {
  (void)context;
  (void)until;
  admit();
  return LANE_END;
}

static void run_game(player *players, int count) {
  lane opening;
  game.players = players;
  game.count = count;
  cr_assert(pool_open(&game.workers, 1, "player"));
  pool_add(&game.workers, &opening, (lane_rank){.share = game.shares}, open_game, NULL);
  pool_close(&game.workers);
}

Test(turns, an_owner_with_one_job_gets_as_much_as_one_with_many_of_high_priority) {
  player players[MOST_LANES] = {{.owner = 1, .priority = -5}};
  for (int p = 1; p < MOST_LANES; p++)
    players[p].priority = 1000;
  run_game(players, MOST_LANES);
  cr_assert(abs(players[0].had - SLICES / 2) <= 2, "%d", players[0].had);
  for (int p = 1; p < MOST_LANES; p++)
    cr_assert(abs(players[p].had - SLICES / 2 / (MOST_LANES - 1)) <= 20, "%d had %d", p, players[p].had);
}

Test(turns, an_owner_that_comes_late_has_saved_up_nothing) {
  player players[] = {{.owner = 0}, {.owner = 1, .arrives = SLICES / 2}};
  run_game(players, 2);
  cr_assert(abs(players[1].had - SLICES / 4) <= 2, "%d", players[1].had);
}

Test(turns, a_higher_priority_runs_first_and_the_lower_does_not_starve) {
  player players[] = {{.priority = 0}, {.priority = 1}, {.priority = 1}};
  run_game(players, 3);
  cr_assert(players[0].had > SLICES / 40 && players[0].had < SLICES / 20, "%d", players[0].had);
  cr_assert(abs(players[1].had - players[2].had) < SLICES / 20, "%d and %d", players[1].had, players[2].had);
}

Test(turns, a_small_problem_waits_for_no_long_one_whatever_its_priority) {
  player players[MOST_LANES] = {{.priority = -1, .arrives = SLICES / 2, .needs = 3},
                                {.priority = 7, .arrives = SLICES / 2 + 100, .needs = 3}};
  for (int p = 2; p < MOST_LANES; p++)
    players[p].priority = 7;
  run_game(players, MOST_LANES);
  cr_assert_leq(players[0].ended_at - players[0].arrives, 6);
  cr_assert_leq(players[1].ended_at - players[1].arrives, 4);
}

Test(turns, a_flood_of_small_problems_starves_no_long_one) {
  static player players[2001];
  for (int p = 1; p <= 2000; p++)
    players[p] = (player){.arrives = 100 + 5 * p, .needs = 5, .priority = -1};
  players[0].needs = 1100;
  run_game(players, 2001);
  cr_assert_lt(players[0].ended_at, 100 + 4 * 1000);
}

static sem_t has_begun, is_relieved;
static atomic_int heavy_slices;

static lane_outcome overrun(void *context, double until) {
  (void)context;
  if (heavy_slices++ > 0)
    return LANE_END;
  clock_time = until + 1;
  sem_post(&has_begun);
  sem_wait(&is_relieved);
  return LANE_END;
}

static lane_outcome be_quick(void *heavy_slices_before, double until) {
  (void)until;
  *(int *)heavy_slices_before = heavy_slices;
  sem_post(&is_relieved);
  return LANE_END;
}

Test(turns, the_relief_takes_only_light_lanes_while_the_thread_is_held_up) {
  lane lanes[3];
  int before = 0;
  sem_init(&has_begun, 0, 0);
  sem_init(&is_relieved, 0, 0);
  cr_assert(pool_open(&game.workers, 1, "player") && pool_add_relief(&game.workers));
  pool_add(&game.workers, &lanes[0], (lane_rank){game.shares, 0, true}, overrun, NULL);
  sem_wait(&has_begun);
  pool_add(&game.workers, &lanes[1], (lane_rank){game.shares, 9, true}, overrun, NULL);
  pool_add(&game.workers, &lanes[2], (lane_rank){.share = game.shares}, be_quick, &before);
  while (heavy_slices < 2)
    sched_yield();
  pool_close(&game.workers);
  cr_assert_eq(before, 1);
}
