# Completion for fish.

function described(text) { return " -d '" escaped(text, "'\\") "'" }

function seen(words) { return "__fish_seen_subcommand_from " words }

# The condition that a page's command is on the line. `watch` is not, where it is that of `plan watch`.
function chosen(p,    c, condition) {
  condition = seen(word[p])
  if (group[p] != "") return seen(group[p]) "; and " condition
  for (c = 1; c <= last; c++)
    if (group[c] != "" && word[c] == word[p]) condition = condition "; and not " seen(group[c])
  return condition
}

# The condition that it may come next.
function awaited(p,    g) {
  for (g = 1; g <= last; g++)
    if (command[g] == group[p]) return seen(group[p]) "; and not " seen(members(g))
  return "not " seen(members(0))
}

END {
  print "# Completion of " program " for fish, made from its --help."
  start = "complete -c " program
  print start " -f"
  for (p = 0; p <= last; p++) {
    when = p ? " -n '" chosen(p) "'" : ""
    if (p) print start " -n '" awaited(p) "' -a " word[p] described(summary[command[p]])
    if (has_file_operand(p)) print start when " -F"
    for (f = 1; f <= flag_count[p]; f++) {
      value = argument[p, f] == "" ? "" : takes_file(p, f) ? " -r -F" : " -x"
      if (takes_folder(p, f)) value = value " -a '(__fish_complete_directories)'"
      if (choices(p, f) != "") value = value " -a '" choices(p, f) "'"
      print start when " -l " substr(name[p, f], 3) (letter[p, f] == "" ? "" : " -s " letter[p, f]) value \
        described(meaning[p, f])
    }
  }
}
