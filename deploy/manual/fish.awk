# Completion for fish.

function described(text) { return " -d '" escaped(text, "'\\") "'" }

END {
  print "# Completion of " program " for fish, made from its --help."
  start = "complete -c " program
  print start " -f"
  for (p = 1; p <= last; p++) names = names " " command[p]
  for (p = 0; p <= last; p++) {
    when = p ? " -n '__fish_seen_subcommand_from " command[p] "'" : ""
    if (p) print start " -n 'not __fish_seen_subcommand_from" names "' -a " command[p] described(summary[command[p]])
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
