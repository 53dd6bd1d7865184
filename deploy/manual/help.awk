# Reads a program's --help, and then each command's, for the other scripts here to write out.
#
# Page 0 is the program's, and pages 1 to `last` are its commands'. A page p has usage[p], command[p], operands[p],
# about[p] and flag_count[p]. Its flag f has name[p, f], letter[p, f], argument[p, f] and meaning[p, f], and
# is_option[p, f] if it sets an option of the problem. `listed` has the commands' names, and summary[] their summaries.
# A command such as "plan show" has the group[p] "plan" and the word[p] "show". A page's further tables, such as
# that of the changes, are the lines of appendix[p].

BEGIN { last = -1 }

function add_flag(flag, text) {
  entry = last SUBSEP (++flag_count[last])
  name[entry] = flag
  meaning[entry] = text
  is_option[entry] = heading ~ /^Options/
}

# Takes the start of `rest` that matches, or nothing.
function take(pattern,    taken) {
  if (!match(rest, pattern)) return ""
  taken = substr(rest, 1, RLENGTH)
  rest = substr(rest, RLENGTH + 1)
  return taken
}

# The words that a flag's value may be, with spaces between them, if --help lists them.
function choices(p, f,    words) {
  words = argument[p, f]
  if (words !~ /\|/) return ""
  gsub(/[A-Z]+\|/, "", words)
  gsub(/\|/, " ", words)
  return words
}

function takes_file(p, f) { return argument[p, f] ~ /^FILE/ }
function takes_folder(p, f) { return argument[p, f] == "DIR" }
function has_file_operand(p) { return operands[p] ~ /FILE|PROBLEM/ }

# The words that may follow a page's command, with spaces between them.
function members(p,    c, words) {
  for (c = 1; c <= last; c++)
    if (group[c] == command[p]) words = words (words == "" ? "" : " ") word[c]
  return words
}

# Text for the inside of a shell's single quotes.
function quoted(text,    parts, count, i) {
  count = split(text, parts, "'")
  text = parts[1]
  for (i = 2; i <= count; i++) text = text "'\\''" parts[i]
  return text
}

# Puts a backslash before each of these characters.
function escaped(text, characters,    i, c, out) {
  for (i = 1; i <= length(text); i++) {
    c = substr(text, i, 1)
    out = out (index(characters, c) ? "\\" : "") c
  }
  return out
}

/^Usage: / {
  program = $2
  usage[++last] = substr($0, 8)
  in_group = last && $4 ~ /^[a-z]/
  if (last) command[last] = $3 (in_group ? " " $4 : "")
  if (last) word[last] = $(3 + in_group)
  if (in_group) group[last] = $3
  for (i = 4 + in_group; last && i < NF; i++) operands[last] = operands[last] " " $i
  heading = ""
  next
}

/^[A-Z].*:$/ && previous == "" { heading = $0 }
heading ~ /^(Changes|Times):/ && $0 != "" { appendix[last] = appendix[last] "\n" $0; previous = $0; next }
$0 == heading && $0 != "" { next }
{ previous = $0 }

/^  --help, --version$/ {
  add_flag("--help", "print this help")
  add_flag("--version", "print the version")
  next
}

/^  -(-|[a-z] )/ {
  rest = substr($0, 3)
  add_flag(take("^-[a-z0-9-]+"))
  letter[entry] = substr(take("^, -[a-z]"), 4)
  argument[entry] = substr(take("^ [^ ]+"), 2)
  take("^ +")
  meaning[entry] = rest
  next
}

/^  [a-z]/ && heading == "Commands:" {
  listed[++listed_count] = last ? $1 " " $2 : $1
  rest = substr($0, 3)
  summary[listed[listed_count]] = substr(rest, match(rest, /  +/) + RLENGTH)
  next
}

/^   / {
  sub(/^ +/, " ")
  if (heading == "Commands:") summary[listed[listed_count]] = summary[listed[listed_count]] $0
  else meaning[entry] = meaning[entry] $0
  next
}

/^[^ ]/ && heading == "" { about[last] = about[last] (about[last] == "" ? "" : "\n") $0 }
