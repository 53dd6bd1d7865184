# Reads the output of `ctest --verbose`. It appends "PASSED FAILED" for each suite to the file `tally`, and prints a
# note for a suite that passed and all the output of one that did not. A Criterion suite in which no test passed has
# failed. Any other program counts as one test.

function number_after(label, line) {
  sub(".*" label ": ", "", line)
  return line + 0
}

/^[0-9]+: / {
  suite = $1 + 0
  line = substr($0, length($1) + 2)
  if (line !~ /^\[(RUN |PASS)\]|^\[====\] Running /)
    output[suite] = output[suite] line "\n"
  if (line ~ /Synthesis: Tested: /) {
    passed[suite] += number_after("Passing", line)
    failed[suite] += number_after("Failing", line)
  } else if (line ~ /^\[SKIP\]/) {
    skips[suite] = skips[suite] "note:   " line "\n"
  }
  next
}

/^ *[0-9]+\/[0-9]+ Test +#[0-9]+: / {
  suite = substr($3, 2) + 0
  ended_well = $0 ~ / Passed +[0-9.]+ sec$/
  good = (suite in passed) ? passed[suite] : ended_well
  bad = failed[suite] + 0
  if (bad == 0 && (!ended_well || good == 0))
    bad = 1
  print good, bad >> tally
  if (bad)
    printf "%s%s\n%s", output[suite], $0, ended_well && good == 0 ? $4 " ran no test\n" : ""
  else
    printf "note: %s: %d tests in %s s\n%s", $4, good, $(NF - 1), skips[suite]
  next
}

/^No tests were found|^CMake Error/
