#!/usr/bin/env bash
# server.sh FOLDER: runs a PostgreSQL whose only socket is in that empty folder, until its own input ends. Then it stops
# the server and removes the folder.
set -euo pipefail
folder=$1
for programs in /usr/lib/postgresql/*/bin; do PATH=$programs:$PATH; done

as_user=()
if ((EUID == 0)); then
  chown nobody "$folder"
  as_user=(setpriv --reuid nobody --regid "$(id -g nobody)" --clear-groups)
fi

stop() {
  if [[ -e data/postmaster.pid ]]; then "${as_user[@]}" pg_ctl stop --silent --pgdata data --mode immediate || true; fi
  rm -rf "$folder"
}
cd "$folder"
trap stop EXIT

"${as_user[@]}" initdb --pgdata data --username admin --auth trust --no-sync --no-locale --encoding UTF8 >/dev/null
printf '%s\n' "listen_addresses = ''" "unix_socket_directories = '$folder'" 'port = 5432' 'fsync = off' \
  'wal_init_zero = off' 'max_connections = 300' 'deadlock_timeout = 100ms' >>data/postgresql.conf
printf '%s\n' 'local all admin trust' 'local all all scram-sha-256' >data/pg_hba.conf
"${as_user[@]}" pg_ctl start --silent --pgdata data --log log </dev/null || { cat log >&2 && false; }
cat >/dev/null
