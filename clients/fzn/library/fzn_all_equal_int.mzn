include "proviso.mzn";

predicate fzn_all_equal_int(array[int] of var int: x) =
  proviso_all_equal(x);
