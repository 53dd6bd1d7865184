include "proviso.mzn";

% The standard library bounds the sum of the counts, which says more only if a value is listed twice.
predicate fzn_global_cardinality(array[int] of var int: x, array[int] of int: values, array[int] of var int: counts) =
  proviso_global_cardinality(x, values, counts) /\
  if card(array2set(values)) < length(values) then sum(counts) <= length(x) else true endif;
