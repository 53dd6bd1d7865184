include "proviso.mzn";

predicate fzn_alldifferent_except_0(array[int] of var int: x) =
  proviso_all_different_except_0(x);
