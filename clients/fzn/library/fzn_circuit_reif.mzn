include "proviso.mzn";

% In MiniZinc no node of a circuit follows itself, even if it is the only one.
predicate fzn_circuit_reif(array[int] of var int: x, var bool: truth) =
  if length(x) = 1 then not truth else proviso_circuit_reif(x, proviso_base(x), truth) endif;
