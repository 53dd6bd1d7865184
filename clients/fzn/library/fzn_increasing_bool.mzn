include "proviso.mzn";

predicate fzn_increasing_bool(array[int] of var bool: x) =
  proviso_increasing(x);
