# The man page: the file that TEMPLATE names, with its @MARKS@ filled in.

function roff(text,    lines, count, i) {
  gsub(/\\/, "&e", text)
  count = split(escaped(text, "-"), lines, "\n")
  text = ""
  for (i = 1; i <= count; i++) text = text (i > 1 ? "\n" : "") (lines[i] ~ /^[.']/ ? "\\&" : "") lines[i]
  return text
}

function print_flag(p, f) {
  printf ".TP\n\\fB%s\\fR", roff(name[p, f])
  if (letter[p, f] != "") printf ", \\fB\\-%s\\fR", letter[p, f]
  if (argument[p, f] != "") printf " \\fI%s\\fR", roff(argument[p, f])
  print "\n" roff(meaning[p, f])
}

# Each flag once, however many commands take it.
function print_flags(options,    p, f) {
  for (p = 0; p <= last; p++)
    for (f = 1; f <= flag_count[p]; f++)
      if (is_option[p, f] == options && !printed[name[p, f]]++) print_flag(p, f)
}

function print_command(p,    f, flags, options) {
  for (f = 1; f <= flag_count[p]; f++) {
    if (is_option[p, f]) options = ", and the problem's options"
    else if (name[p, f] !~ /^--(help|version)$/) flags = flags (flags == "" ? "" : ", ") "\\%" roff(name[p, f])
  }
  print ".TP\n\\fB" command[p] "\\fI" operands[p] "\\fR\n" roff(about[p]) \
    (flags == "" ? "" : "\n.IP\nIt takes " flags options ".")
  if (appendix[p] != "" && !printed[appendix[p]]++) print ".IP\n.nf" roff(appendix[p]) "\n.fi"
}

END {
  while ((status = getline line < ENVIRON["TEMPLATE"]) > 0) {
    sub(/@VERSION@/, ENVIRON["VERSION"], line)
    if (line == "@FLAGS@") print_flags(0)
    else if (line == "@OPTIONS@") print_flags(1)
    else if (line == "@COMMANDS@") for (p = 1; p <= last; p++) print_command(p)
    else print line
  }
  exit status < 0
}
