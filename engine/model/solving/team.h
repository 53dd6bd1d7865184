/* The agents of one solve, and how threads take turns with them.
 *
 * An agent is a resumable piece of work: a search, or a part of one. A thread claims the free agent that has had least
 * of its share, and runs it for a turn. Turns are counted in work, so on one thread a seed repeats. */
#ifndef PV_SOLVING_TEAM_H
#define PV_SOLVING_TEAM_H

#include "engine/model/lowering/problem.h"
#include "engine/model/solving/board.h"
#include "engine/model/solving/exchange.h"

typedef struct pv_agent pv_agent;
typedef struct pv_team pv_team;

typedef enum {
  PV_TURN_PAUSED,    /* by a limit, at the end of its turn, or to let a solution be reported */
  PV_TURN_SUGGESTED, /* it has filled the turn's `advice` */
  PV_TURN_ASKED,     /* likewise, and it must have no turn until the client has decided */
  PV_TURN_GAVE_WAY,  /* to an ordinary solve, which is to begin afresh */
  PV_TURN_RETIRED,   /* it has no more to do */
  PV_TURN_PROVED     /* no solution is left to find */
} pv_turn_outcome;

typedef struct pv_turn {
  pv_limits limits;
  int64_t work_limit; /* on the agent's own count */
  pv_memory *memory;  /* lasts until the thread's next step */
  pv_advice *advice;  /* NULL where no suggestion can be reported */
} pv_turn;

typedef struct pv_agent_kind {
  pv_turn_outcome (*take_turn)(pv_agent *agent, const pv_turn *turn);
  /* Optional: frees what the agent's `memory` does not hold. */
  void (*release)(pv_agent *agent);
} pv_agent_kind;

/* The first member of each kind's own structure. */
struct pv_agent {
  const pv_agent_kind *kind;
  pv_team *team;
  pv_agent *next;
  pv_memory memory;
  bool ready, claimed;
  bool in_mid_step; /* it sets this if the clock stopped it where its turn could not have ended */
  bool is_part;     /* of the search space: once all such have retired, nothing is left */
  double share;     /* of the work, relative to the others'; it may change its own */
  double charged;   /* its work, over its share */
  /* It keeps these up to date. A unit of work takes about 20 ns. */
  int64_t work, nodes, failures, propagations;
  int64_t gained_at; /* its work when it last found a better solution */
  int64_t turn_end, counted_work, counted_nodes, counted_failures, counted_propagations;
};

typedef enum { PV_TEAM_WORKING, PV_TEAM_PROVED, PV_TEAM_SPENT, PV_TEAM_OUT_OF_MEMORY } pv_team_state;

struct pv_team {
  const pv_problem *problem;
  pv_board *board;
  pv_budget *budget;
  pthread_mutex_t lock;
  pthread_cond_t released;
  pv_agent *agents, *last;
  atomic_int parts;
  atomic_int busy, most_busy; /* threads in a turn: now, and at the most */
  atomic_int rivals;          /* learning provers, besides the first, that work on a better solution */
  pv_exchange exchange;
  atomic_bool shares; /* other threads may take turns */
  atomic_int state;   /* a pv_team_state */
  atomic_int hungry;  /* threads that found no agent free */
  atomic_uint lost;   /* the PV_LOST_TO_ flags of all its spaces; with any, running out of search proves nothing */
  atomic_int_fast64_t nodes, failures, propagations;
  /* Where the solve is a part of a search: the halves that it has kept, which its provers impose. */
  PV_VECTOR(pv_half) kept;
  bool leaves_sweep;        /* to another part */
  atomic_bool proves_whole; /* its proof did not rest on the part's constraints */
  /* From the client of a guided solve. */
  pv_decision decision;
  bool has_decision; /* the agent that asked clears it */
  bool unguided;     /* it has handed back control */
};

void pv_team_open(pv_team *team, const pv_problem *problem, pv_board *board, pv_budget *budget);
/* For these two, no thread is in a turn. The first frees the agents and forgets what they proved. */
void pv_team_dismiss(pv_team *team);
void pv_team_close(pv_team *team);

/* A zeroed agent of `size` bytes. The team frees it, even if setting it up unwinds; it gets no turn before pv_enlist.
 */
void *pv_new_agent(pv_team *team, const pv_agent_kind *kind, size_t size);
void pv_enlist(pv_agent *agent, double share, bool is_part);

/* Gives one agent a turn, or waits a moment for one to be free. Fills in the turn's `work_limit`, and never unwinds. */
pv_turn_outcome pv_team_turn(pv_team *team, pv_turn turn);

#endif
