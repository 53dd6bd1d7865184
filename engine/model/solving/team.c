#include "engine/model/solving/team.h"

#include "engine/support/clock.h"

#include <time.h>

enum { TURN_WORK = 1 << 16, LONGEST_WAIT_NS = 200000 };

void pv_team_open(pv_team *team, const pv_problem *problem, pv_board *board, pv_budget *budget) {
  team->problem = problem;
  team->board = board;
  team->budget = budget;
  pthread_mutex_init(&team->lock, NULL);
  pthread_condattr_t monotonic;
  pthread_condattr_init(&monotonic);
  pthread_condattr_setclock(&monotonic, CLOCK_MONOTONIC);
  pthread_cond_init(&team->released, &monotonic);
  pthread_condattr_destroy(&monotonic);
}

static void free_agent(pv_agent *agent) {
  if (agent->kind->release)
    agent->kind->release(agent);
  pv_memory memory = agent->memory;
  pv_memory_clear(&memory);
}

void pv_team_dismiss(pv_team *team) {
  for (pv_agent *agent = team->agents, *next = NULL; agent; agent = next) {
    next = agent->next;
    free_agent(agent);
  }
  pv_close_exchange(&team->exchange);
  team->agents = team->last = NULL;
  team->rivals = 0;
  team->parts = 0;
  team->shares = false;
  team->state = PV_TEAM_WORKING;
}

void pv_team_close(pv_team *team) {
  if (!team->board)
    return;
  pv_team_dismiss(team);
  pthread_cond_destroy(&team->released);
  pthread_mutex_destroy(&team->lock);
  team->board = NULL;
}

void *pv_new_agent(pv_team *team, const pv_agent_kind *kind, size_t size) {
  pv_memory memory = {.budget = team->budget};
  pv_agent *agent = pv_allocate(&memory, 1, size);
  *agent = (pv_agent){.kind = kind, .team = team, .memory = memory};
  pthread_mutex_lock(&team->lock);
  *(team->last ? &team->last->next : &team->agents) = agent;
  team->last = agent;
  pthread_mutex_unlock(&team->lock);
  return agent;
}

void pv_enlist(pv_agent *agent, double share, bool is_part) {
  pv_team *team = agent->team;
  agent->share = share;
  agent->is_part = is_part;
  agent->turn_end = agent->counted_work = agent->work;
  agent->counted_nodes = agent->nodes;
  agent->counted_failures = agent->failures;
  agent->counted_propagations = agent->propagations;
  pthread_mutex_lock(&team->lock);
  /* A latecomer begins level with whoever is next, and is owed nothing. */
  const pv_agent *next = NULL;
  for (const pv_agent *other = team->agents; other; other = other->next)
    next = other->ready && (!next || other->charged < next->charged) ? other : next;
  agent->charged = next ? next->charged : 0;
  agent->ready = true;
  team->parts += is_part;
  pthread_cond_signal(&team->released);
  pthread_mutex_unlock(&team->lock);
}

/* An agent is charged at the end of its turn, so one that was paused halfway is chosen again. */
static pv_agent *claim(pv_team *team) {
  pv_agent *chosen = NULL;
  for (pv_agent *agent = team->agents; agent; agent = agent->next)
    if (agent->ready && !agent->claimed && (!chosen || agent->charged < chosen->charged))
      chosen = agent;
  if (chosen)
    chosen->claimed = true;
  return chosen;
}

static void wait_briefly(pv_team *team) {
  struct timespec until;
  clock_gettime(CLOCK_MONOTONIC, &until);
  until.tv_nsec += LONGEST_WAIT_NS;
  until.tv_sec += until.tv_nsec / 1000000000;
  until.tv_nsec %= 1000000000;
  team->hungry++;
  pthread_cond_timedwait(&team->released, &team->lock, &until);
  team->hungry--;
}

static void unlink_agent(pv_team *team, const pv_agent *agent) {
  pv_agent *before = NULL;
  for (pv_agent *other = team->agents; other != agent; other = other->next)
    before = other;
  *(before ? &before->next : &team->agents) = agent->next;
  if (team->last == agent)
    team->last = before;
}

static void end_work(pv_team *team, pv_team_state state) {
  int working = PV_TEAM_WORKING;
  atomic_compare_exchange_strong(&team->state, &working, state == PV_TEAM_PROVED && team->lost ? PV_TEAM_SPENT : state);
}

static void count_turn(pv_team *team, pv_agent *agent) {
  team->nodes += agent->nodes - agent->counted_nodes;
  team->failures += agent->failures - agent->counted_failures;
  team->propagations += agent->propagations - agent->counted_propagations;
  agent->counted_nodes = agent->nodes;
  agent->counted_failures = agent->failures;
  agent->counted_propagations = agent->propagations;
}

/* A cancel or a deadline stops an agent anywhere, so no other thread may go on with it. */
static bool was_cut_short(const pv_limits *limits) {
  return (limits->cancelled && atomic_load(limits->cancelled)) || pv_now() >= limits->deadline;
}

static void hand_back(pv_team *team, pv_agent *agent, pv_turn_outcome outcome, bool resumable) {
  count_turn(team, agent);
  pthread_mutex_lock(&team->lock);
  agent->claimed = !resumable;
  if (agent->work >= agent->turn_end && !agent->in_mid_step) {
    agent->charged += (double)(agent->work - agent->counted_work) / agent->share;
    agent->counted_work = agent->turn_end = agent->work;
  }
  if (outcome == PV_TURN_RETIRED)
    unlink_agent(team, agent);
  if (outcome == PV_TURN_PROVED || (outcome == PV_TURN_RETIRED && agent->is_part && --team->parts == 0))
    end_work(team, PV_TEAM_PROVED);
  pthread_mutex_unlock(&team->lock);
  if (outcome == PV_TURN_RETIRED)
    free_agent(agent);
}

typedef struct attempt {
  pv_agent *agent;
  pv_turn turn;
  pv_turn_outcome outcome;
} attempt;

static void take_turn(void *context) {
  attempt *call = context;
  call->outcome = call->agent->kind->take_turn(call->agent, &call->turn);
}

static pv_turn_outcome give_turn(pv_team *team, pv_turn turn) {
  bool has_room = pv_board_has_room(team->board);
  pthread_mutex_lock(&team->lock);
  pv_agent *agent = has_room && team->state == PV_TEAM_WORKING ? claim(team) : NULL;
  if (!agent && team->state == PV_TEAM_WORKING)
    wait_briefly(team);
  pthread_mutex_unlock(&team->lock);
  if (!agent)
    return PV_TURN_PAUSED;
  if (agent->turn_end == agent->counted_work)
    agent->turn_end += TURN_WORK;
  turn.work_limit = agent->turn_end;
  attempt call = {agent, turn, PV_TURN_PAUSED};
  if (!pv_memory_try(take_turn, &call))
    end_work(team, PV_TEAM_OUT_OF_MEMORY);
  hand_back(team, agent, call.outcome, !was_cut_short(&turn.limits));
  return call.outcome;
}

pv_turn_outcome pv_team_turn(pv_team *team, pv_turn turn) {
  int busy = ++team->busy;
  if (busy > team->most_busy)
    team->most_busy = busy;
  pv_turn_outcome outcome = give_turn(team, turn);
  team->busy--;
  return outcome;
}
