# Completion for zsh.

function print_arguments(p, indent,    f, value, action) {
  print indent "_arguments -S \\"
  for (f = 1; f <= flag_count[p]; f++) {
    action = takes_file(p, f) ? "_files" : takes_folder(p, f) ? "_files -/" : " "
    if (choices(p, f) != "") action = "(" choices(p, f) ")"
    value = argument[p, f] == "" ? "" : ":" escaped(argument[p, f], ":") ":" action
    print indent "  '*" name[p, f] (value == "" ? "" : "=") "[" quoted(escaped(meaning[p, f], "[]\\")) "]" value "' \\"
  }
  if (p && members(p) != "") print indent "  '1: :' '2:command:(" members(p) ")'"
  else if (p) print indent "  '1: :' '*: :" (has_file_operand(p) ? "_files" : " ") "'"
  else print indent "  " (last ? "'1:command:{_describe command known}'" : "&& return")
}

END {
  print "#compdef " program "\n# Completion of " program " for zsh, made from its --help."
  if (!last) {
    print_arguments(0, "")
    exit
  }
  print "local -a known=("
  for (p = 1; p <= last; p++) {
    if (group[p] == "") print "  '" command[p] ":" quoted(summary[command[p]]) "'"
    names = names (p > 1 ? " | " : "") "'" command[p] "'"
  }
  print ")\nlocal chosen='' earlier\nfor earlier in ${words[2,CURRENT-1]}; do\n  earlier=${chosen:+$chosen }$earlier"
  print "  case $earlier in " names ") chosen=$earlier ;; esac\ndone\ncase $chosen in"
  for (p = 1; p <= last; p++) {
    print "'" command[p] "')"
    print_arguments(p, "  ")
    print "  ;;"
  }
  print "*)"
  print_arguments(0, "  ")
  print "  ;;\nesac"
}
