#!/usr/bin/env bash
# Mutates one part with Stryker.NET, and resumes where an earlier run stopped. See --help and safety-docs/mutation.md.
set -euo pipefail
exec python3 "$(dirname "$0")/mutate.py" "$@"
