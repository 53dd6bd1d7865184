include "proviso.mzn";

% A rectangle with no area may not lie inside another, which the propagator would allow.
predicate fzn_diffn(array[int] of var int: x, array[int] of var int: y, array[int] of var int: width,
                    array[int] of var int: height) =
  let { set of int: odd = {i | i in index_set(x) where lb(width[i]) <= 0 \/ lb(height[i]) <= 0} } in
  proviso_plain_rectangles(x, y, width, height) /\
  forall(i in odd, j in index_set(x) where j > i \/ not (j in odd))(
    x[i] + width[i] <= x[j] \/ x[j] + width[j] <= x[i] \/ y[i] + height[i] <= y[j] \/ y[j] + height[j] <= y[i]);
