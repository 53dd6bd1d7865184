# Completion for bash. It needs nothing of the bash-completion package, and completes nothing that it would have to run.

function print_values(    p, f, action) {
  for (p = 0; p <= last; p++)
    for (f = 1; f <= flag_count[p]; f++) {
      if (argument[p, f] == "" || printed[name[p, f]]++) continue
      action = takes_file(p, f) ? "-f" : takes_folder(p, f) ? "-d" : "-W '" choices(p, f) "'"
      print "  " name[p, f] ") offer=(" action ") ;;"
    }
}

function print_page(p,    f, flags, others) {
  for (f = 1; f <= flag_count[p]; f++) flags = flags (f > 1 ? " " : "") name[p, f]
  others = has_file_operand(p) ? "-f" : "-W '" (last ? members(p) : flags) "'"
  print "  '" command[p] "') flags='" flags "' offer=(" others ") ;;"
}

END {
  print "# Completion of " program " for bash, made from its --help.\n_" program "() {"
  print "  local word=${COMP_WORDS[COMP_CWORD]} previous=${COMP_WORDS[COMP_CWORD - 1]} command='' flags offer"
  print "  # Bash splits --flag=value into three words."
  print "  if [[ $word == = ]]; then word=''; elif [[ $previous == = ]]; then previous=${COMP_WORDS[COMP_CWORD - 2]}; fi"
  if (last) {
    for (p = 1; p <= last; p++) names = names (p > 1 ? " | " : "") "'" command[p] "'"
    print "  local earlier\n  for earlier in \"${COMP_WORDS[@]:1:COMP_CWORD-1}\"; do"
    print "    earlier=${command:+$command }$earlier\n    case $earlier in " names ") command=$earlier ;; esac\n  done"
  }
  print "  case $command in"
  for (p = 0; p <= last; p++) print_page(p)
  print "  esac\n  case $previous in"
  print_values()
  print "  esac\n  if [[ $word == -* ]]; then offer=(-W \"$flags\"); fi"
  print "  if [[ ${offer[0]} != -W ]]; then compopt -o filenames 2>/dev/null; fi"
  print "  mapfile -t COMPREPLY < <(compgen \"${offer[@]}\" -- \"$word\")\n}\ncomplete -F _" program " " program
}
