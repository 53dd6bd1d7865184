include "proviso.mzn";

% A task of no length may not lie inside another, which the propagator would allow.
predicate fzn_disjunctive_strict(array[int] of var int: starts, array[int] of var int: durations) =
  proviso_no_overlap(starts, durations) /\
  forall(i in index_set(starts) where lb(durations[i]) <= 0,
         j in index_set(starts) where j > i \/ lb(durations[j]) > 0)(
    starts[i] + durations[i] <= starts[j] \/ starts[j] + durations[j] <= starts[i]);
