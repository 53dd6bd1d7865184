include "proviso.mzn";

% In MiniZinc no node of a circuit follows itself, even if it is the only one.
predicate fzn_circuit(array[int] of var int: x) =
  if length(x) = 1 then false else proviso_circuit(x, proviso_base(x)) endif;
