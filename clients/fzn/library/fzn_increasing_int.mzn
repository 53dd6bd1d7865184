include "proviso.mzn";

predicate fzn_increasing_int(array[int] of var int: x) =
  proviso_increasing(x);
