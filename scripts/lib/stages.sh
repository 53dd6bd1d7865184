# shellcheck shell=bash disable=SC2154 # `root` comes from setup.sh, and `tally` from scripts/test
# The stages of scripts/test. Each runs in the project's root under `set -e`, and counts what it ran. Lines that it
# prints after "note: " are shown even when it passes.

work=$root/build-test
python=(python3)
source_folders=(engine protocol daemon clients tests examples scripts deploy .ci)

# count PASSED FAILED
count() {
  echo "$1 $2" >>"$tally"
}

add_up() {
  awk '{ passed += $1; failed += $2 } END { print passed + 0, failed + 0 }' "$@"
}

# check COMMAND...: counts the command as one test, and goes on if it fails.
check() {
  if "$@"; then count 1 0; else count 0 1; fi
}

# sources FIND-TEST...: the project's files that pass the test.
sources() {
  local folder
  for folder in "${source_folders[@]}"; do
    if [[ -d $folder ]]; then find "$folder" -name __pycache__ -prune -o -type f \( "$@" \) -print; fi
  done | sort
}

c_files() {
  if [[ -n ${FILES:-} ]]; then xargs -n 1 <<<"$FILES"; else sources -name '*.[ch]'; fi
}

build_checking() {
  configure "$work/address" -DCMAKE_BUILD_TYPE=Debug -DPROVISO_TESTS=ON -DPROVISO_CHECKING=ON -DPROVISO_WERROR=ON \
    -DPROVISO_SANITIZE=address,undefined
  build "$work/address" "$@"
}

# run_suites REGEX: runs those suites of the checking build, and counts the tests inside them.
run_suites() {
  local output=${tally%.tally}.ctest fixed_layout=() status=0
  # GCC 12's sanitizers crash at random under the wider address randomisation of newer kernels.
  if setarch -R true 2>/dev/null; then fixed_layout=(setarch -R); fi
  export CRITERION_VERBOSITY_LEVEL=1 # or it would not say what it skips
  "${fixed_layout[@]}" ctest --test-dir "$work/address" --tests-regex "$1" --parallel "$(nproc)" --timeout 600 \
    --no-tests=error --verbose >"$output" 2>&1 || status=$?
  awk -v tally="$tally" -f scripts/lib/suites.awk "$output"
  return "$status"
}

stage_unit() {
  build_checking
  run_suites "${SUITES:-.}"
}

# Criterion itself cannot run under ThreadSanitizer, so only the daemon is built with it.
stage_races() {
  local reports=$work/thread/reports
  configure "$work/thread" -DCMAKE_BUILD_TYPE=Debug -DPROVISO_WERROR=ON -DPROVISO_SANITIZE=thread
  build "$work/thread" provisod
  build_checking test_daemon
  rm -rf "$reports"
  mkdir "$reports"
  export PROVISO_TEST_DAEMON=$work/thread/bin/provisod TSAN_OPTIONS="log_path='$reports/race'"
  local status=0
  run_suites '^daemon$' || status=$?
  # A race counts even where no test looked at how its daemon ended.
  if grep -r '' "$reports" --no-filename; then return 1; fi
  return "$status"
}

# The modules mostly wait, so they run side by side, each with a PostgreSQL of its own.
stage_cluster() {
  local module
  build_checking provisod
  export PROVISO_BUILD=$work/address ASAN_OPTIONS=abort_on_error=1 UBSAN_OPTIONS=halt_on_error=1
  if setarch -R true 2>/dev/null; then python=(setarch -R "${python[@]}"); fi
  for module in tests/cluster/test_*.py; do python_tests tests/cluster tests "${module##*/}" & done
  wait
}

build_release() {
  configure "$work/release" -DCMAKE_BUILD_TYPE=Release -DPROVISO_WERROR=ON -DPROVISO_SYMBOLS=OFF
  build "$work/release" "$@"
}

stage_release() {
  local example
  build_release
  count 1 0
  for example in examples/*.json examples/*.txt; do
    check timeout 120 scripts/demo --build-dir "$work/release" "$example"
  done
  check env PYTHONPATH=tests timeout 120 python3 -m bench year --changes 150 --daemon "$work/release/bin/provisod"
  PROVISO_BUILD=$work/release python_tests tests/minizinc tests/minizinc
  check tests/deploy/run "$work/release"
}

stage_browser() {
  local output=${tally%.tally}.tap status=0
  build_release provisod proviso
  PROVISO_BUILD=$work/release timeout 600 node --test-reporter=tap tests/web/all.js | tee "$output" || status=$?
  count "$(sed -n 's/^# pass //p' "$output")" "$(sed -n 's/^# fail //p' "$output")"
  return "$status"
}

# scripts/fuzz installs Clang and its runtime, and prints a line for each target.
stage_fuzz() {
  local output=${tally%.tally}.targets status=0
  scripts/fuzz --seeded | tee "$output" || status=$?
  count "$(grep -c '^ok ' "$output")" "$(grep -c '^FAILED ' "$output")"
  return "$status"
}

stage_layers() {
  check python3 scripts/layers/layers.py
}

stage_format() {
  local files
  mapfile -t files < <(c_files)
  ((${#files[@]}))
  check clang-format --dry-run --Werror "${files[@]}"
}

stage_shell() {
  local files
  mapfile -t files < <(sources -name '*.sh' -o -exec awk '{ exit !/^#!.*[ \/](ba)?sh$/ } END { if (!NR) exit 1 }' {} \;)
  check shellcheck "${files[@]}"
}

# python_tests FOLDER TOP [PATTERN]: runs the folder's unittest modules, with TOP on the module path.
python_tests() {
  local output ran skipped
  output=$("${python[@]}" -m unittest discover --verbose --start-directory "$1" --top-level-directory "$2" \
    --pattern "${3:-test*.py}" 2>&1) || {
    echo "$output"
    count 0 1
    return
  }
  ran=$(sed -n 's/^Ran \([0-9]*\) test.*/\1/p' <<<"$output")
  skipped=$(grep -c '\.\.\. skipped ' <<<"$output" || true)
  sed -n "s|.*\.\.\. skipped |note: $1: skipped |p" <<<"$output" | sort -u
  if ((ran > skipped)); then
    count $((ran - skipped)) 0
  else
    echo "$1 ran no test"
    count 0 1
  fi
}

stage_python() {
  local files
  mapfile -t files < <(sources -name '*.py')
  check black --quiet --check --diff "${files[@]}"
  check flake8 "${files[@]}"
  check mypy "${files[@]}"
  python_tests scripts/layers scripts/layers
  python_tests tests/bench/selftest tests
}

stage_web() {
  local folders=(clients/web tests/web)
  PATH=$root/node_modules/.bin:$PATH
  check prettier --log-level warn --check "${folders[@]}" eslint.config.js
  check eslint --max-warnings 0 "${folders[@]}"
  check tsc --project clients/web
}

# Largest first, so that no core is left alone with a long one at the end. A process costs as much as a small file.
stage_tidy() {
  local files output=$work/logs/tidy.traces
  mapfile -t files < <(c_files | grep '\.c$')
  ((${#files[@]}))
  configure "$work/tidy" -DCMAKE_BUILD_TYPE=Debug -DPROVISO_TESTS=ON -DPROVISO_CHECKING=ON
  if ! stat --format '%s %n' "${files[@]}" | sort -rn | cut -d ' ' -f 2- |
    xargs -d '\n' -n $((${#files[@]} > 64 ? 8 : 1)) -P "$(nproc)" clang-tidy --quiet -p "$work/tidy" >"$output" 2>&1; then
    # The analyzer's traces are long, and would push the findings off the screen.
    grep 'error: ' "$output" | sort -u || cat "$output"
    echo "The traces are in $output"
    return 1
  fi
  count 1 0
}
