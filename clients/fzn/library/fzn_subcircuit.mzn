include "proviso.mzn";

predicate fzn_subcircuit(array[int] of var int: x) =
  proviso_subcircuit(x, proviso_base(x));
