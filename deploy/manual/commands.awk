# The name of the first command that is listed and has no page yet. The pages come in the order of the list.
END { print listed[last + 1] }
