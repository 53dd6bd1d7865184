# The names of the commands.
END { for (c = 1; c <= listed_count; c++) print listed[c] }
