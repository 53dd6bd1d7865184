include "proviso.mzn";

predicate fzn_regular_set_reif(array[int] of var int: x, int: states, set of int: symbols, array[int, int] of int: next,
                               int: start, set of int: accepting, var bool: truth) =
  proviso_regular_reif(x, proviso_transitions(next), start, set2array(accepting), truth);
