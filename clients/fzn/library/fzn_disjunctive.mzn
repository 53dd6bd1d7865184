include "proviso.mzn";

predicate fzn_disjunctive(array[int] of var int: starts, array[int] of var int: durations) =
  proviso_no_overlap(starts, durations);
