# zsh -f offers.zsh FOLDER LINE: types the line and a tab in a zsh with the folder's completions, and prints the offers.
zmodload zsh/zpty
export FOLDER=$1 TERM=dumb
zpty shell zsh -f -i
zpty -w shell 'fpath=($FOLDER $fpath); autoload compinit; compinit -u -D'
zpty -w shell 'compadd() { local -a found; (( ${@[(I)-[ODA]]} )) || builtin compadd -O found "$@"; print -l "" "offer:"$^found; builtin compadd "$@" }'
zpty -w shell 'finish() { print "\nfini""shed" }; comppostfuncs=(finish); bindkey "^I" complete-word'
zpty -wn shell "$2"$'\t'
zpty -r shell output '*finished*'
zpty -d shell
print -r -- $output | tr -d '\r' | sed -n 's/^offer://p'
