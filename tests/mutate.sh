#!/usr/bin/env bash
# Mutates one part with Stryker.NET. Fails under the part's threshold, if no mutant was killed, or if a method could not be mutated.
set -euo pipefail
cd "$(dirname "$0")/.."

part=${1:-}

# The mtp runner keeps one host for all mutants, which suits quick tests. The vstest runner leaves no thread behind.
# Mutating=true ends a run at its first failure. The vstest runner tests several mutants in one run, so it would lose all but the first.
case $part in
  voter | contracts | diagnostics) threshold=95 runner=mtp mutating=true ;;
  train-interface) threshold=90 runner=vstest mutating=false ;;
  channel-a | channel-b) threshold=80 runner=mtp mutating=true ;;
  *) echo "usage: tests/mutate.sh voter|contracts|diagnostics|train-interface|channel-a|channel-b [Stryker options]" >&2; exit 2 ;;
esac
shift

dotnet tool restore >/dev/null
output=$PWD/StrykerOutput/$part
project=$(basename "$part"/*.csproj)
rm -rf "$output"
mkdir -p StrykerOutput
cd "tests/$part"

# The analyzers have had their say in the ordinary build, and would only slow this one down.
RunAnalyzers=false Mutating=$mutating dotnet stryker --test-runner "$runner" --project "$project" --configuration Release --output "$output" --config-file ../stryker.json --concurrency "$(getconf _NPROCESSORS_ONLN)" \
  --reporter json --reporter html --reporter dots --threshold-high 100 --threshold-low "$threshold" --break-at "$threshold" --skip-version-check "$@" | tee "$output.log"

if grep 'Safe Mode' "$output.log" >&2; then
  echo "Stryker has dropped every mutant of these methods. Look there for a variable that a pattern declares, and declare it on its own." >&2
  exit 1
fi

if ! grep -Eq '"status": ?"Killed"' "$output/reports/mutation-report.json"; then
  echo "No mutant of $part was killed: the tests did not run against them." >&2
  exit 1
fi
