% The global constraints that Proviso takes whole. Each means what the operator of that name does in a problem
% document. A `base` is the first index of the array before it, or of the loads, and a matrix comes row after row.

predicate proviso_all_different(array[int] of var int: x);
predicate proviso_all_different_except_0(array[int] of var int: x);
predicate proviso_all_equal(array[int] of var int: x);
predicate proviso_increasing(array[int] of var int: x);
predicate proviso_increasing(array[int] of var bool: x);
predicate proviso_lex_le(array[int] of var int: x, array[int] of var int: y);
predicate proviso_lex_le(array[int] of var bool: x, array[int] of var bool: y);
predicate proviso_lex_lt(array[int] of var int: x, array[int] of var int: y);
predicate proviso_lex_lt(array[int] of var bool: x, array[int] of var bool: y);
predicate proviso_global_cardinality(array[int] of var int: x, array[int] of int: values,
                                     array[int] of var int: counts);
predicate proviso_table(array[int] of var int: x, array[int] of int: rows);
predicate proviso_table(array[int] of var bool: x, array[int] of bool: rows);
predicate proviso_regular(array[int] of var int: x, array[int] of int: transitions, int: start,
                          array[int] of int: accepting);
predicate proviso_circuit(array[int] of var int: successors, int: base);
predicate proviso_subcircuit(array[int] of var int: successors, int: base);
predicate proviso_inverse(array[int] of var int: x, int: x_base, array[int] of var int: y, int: y_base);
predicate proviso_bin_packing(array[int] of var int: loads, array[int] of var int: bins, array[int] of var int: sizes,
                              int: base);
predicate proviso_no_overlap(array[int] of var int: starts, array[int] of var int: durations);
predicate proviso_cumulative(array[int] of var int: starts, array[int] of var int: durations,
                             array[int] of var int: demands, var int: capacity);
predicate proviso_no_overlap_2d(array[int] of var int: xs, array[int] of var int: ys, array[int] of var int: widths,
                                array[int] of var int: heights);
predicate proviso_count(array[int] of var int: x, var int: value, var int: total);
predicate proviso_nvalue(array[int] of var int: x, var int: total);

% The standard library has no reified decomposition of these, or only for small cases.
predicate proviso_table_reif(array[int] of var int: x, array[int] of int: rows, var bool: truth);
predicate proviso_table_reif(array[int] of var bool: x, array[int] of bool: rows, var bool: truth);
predicate proviso_regular_reif(array[int] of var int: x, array[int] of int: transitions, int: start,
                               array[int] of int: accepting, var bool: truth);
predicate proviso_circuit_reif(array[int] of var int: successors, int: base, var bool: truth);
predicate proviso_subcircuit_reif(array[int] of var int: successors, int: base, var bool: truth);

function int: proviso_base(array[int] of var int: x) = if length(x) = 0 then 0 else min(index_set(x)) endif;

% [state, symbol, next] for each move that does not lead to the failing state.
function array[int] of int: proviso_transitions(array[int, int] of int: next) =
  [[state, symbol, next[state, symbol]][part]
   | state in index_set_1of2(next), symbol in index_set_2of2(next) where next[state, symbol] != 0, part in 1..3];

% The rectangles whose sizes cannot be negative go to the propagator.
predicate proviso_plain_rectangles(array[int] of var int: x, array[int] of var int: y, array[int] of var int: width,
                                   array[int] of var int: height) =
  let { array[int] of int: plain = [i | i in index_set(x) where lb(width[i]) >= 0 /\ lb(height[i]) >= 0] } in
  proviso_no_overlap_2d([x[i] | i in plain], [y[i] | i in plain], [width[i] | i in plain], [height[i] | i in plain]);
