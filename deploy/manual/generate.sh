#!/bin/sh
# generate.sh PROGRAM SECTION STEM: writes STEM.SECTION, STEM.bash, STEM.zsh and STEM.fish from the program's --help.
set -eu
here=$(dirname "$0") program=$1 section=$2 stem=$3

# write FORM: from the help that is gathered so far.
write() {
  awk -f "$here/help.awk" -f "$here/$1.awk" "$stem.help"
}

"$program" --help >"$stem.help"
# A command's page may list further commands, so go on until each has its own.
while command=$(write commands) && [ -n "$command" ]; do
  # shellcheck disable=SC2086 # "plan show" is two words
  "$program" $command --help >>"$stem.help"
done
VERSION=$("$program" --version)
export VERSION TEMPLATE="$here/${program##*/}.$section.in"
write man >"$stem.$section"
for shell in bash zsh fish; do
  write "$shell" >"$stem.$shell"
done
