include "proviso.mzn";

predicate fzn_subcircuit_reif(array[int] of var int: x, var bool: truth) =
  proviso_subcircuit_reif(x, proviso_base(x), truth);
