"""Mutates one part with Stryker.NET, a batch of files at a time, and keeps each file's result.

A later run mutates only the files that have no valid result. The run fails if the score over all files is under the
part's threshold, if no mutant was killed, or if Stryker could not mutate a method.
"""

import argparse
import collections
import hashlib
import json
import os
import re
import shutil
import signal
import subprocess
import sys
from pathlib import Path

ROOT = Path(__file__).resolve().parent.parent

# The mtp runner keeps one host for all mutants, which suits quick tests. The vstest runner leaves no thread behind.
Part = collections.namedtuple("Part", "threshold runner")
PARTS = {
    "voter": Part(95, "mtp"),
    "contracts": Part(95, "mtp"),
    "diagnostics": Part(95, "mtp"),
    "unit": Part(90, "mtp"),
    "train-interface": Part(90, "vstest"),
    "channel-a": Part(80, "mtp"),
    "channel-b": Part(80, "mtp"),
}

# Stryker builds the part and runs its suite before each batch. This size gives the voter two batches.
BATCH_LINES = 800

# What every part's result depends on, besides its own projects.
COMMON_INPUTS = ["Directory.*.props", ".config/dotnet-tools.json", "tests/*.props", "tests/stryker.json"]

# Stryker's score is detected / (detected + undetected). Mutants of the third kind never ran to a verdict.
DETECTED = {"Killed", "Timeout"}
UNDETECTED = {"Survived", "NoCoverage"}
UNSCORED = {"CompileError", "RuntimeError", "Ignored"}


def files_under(folder):
    """The files of a project's folder, without what the build and the tests write."""
    generated = {"bin", "obj", "TestResults", "StrykerOutput"}
    return sorted(
        path for path in folder.rglob("*") if path.is_file() and not generated & set(path.relative_to(folder).parts)
    )


def inputs_of_suite(part):
    """Every file that the part's suite is built from: its own, and those of all the projects that it references."""
    inputs = {path for pattern in COMMON_INPUTS for path in ROOT.glob(pattern)}
    pending = [ROOT / "tests/Directory.Build.props", *(ROOT / "tests" / part).glob("*.csproj")]
    visited = set()
    while pending:
        project = pending.pop()
        if project in visited:
            continue
        visited.add(project)
        # The paths in the shared properties are relative to the test project that imports them.
        folder = project.parent if project.suffix == ".csproj" else ROOT / "tests" / part
        inputs.update(files_under(folder))
        for kind, pattern in re.findall(r'<(\w+)\s+Include="(\.\./[^"]+)"', project.read_text(encoding="utf-8")):
            found = [path.resolve() for path in folder.glob(pattern) if path.is_file()]
            inputs.update(found)
            if kind == "ProjectReference":
                pending.extend(found)
    return sorted(inputs)


def fingerprint(paths, settings=()):
    digest = hashlib.sha256(repr(settings).encode())
    for path in paths:
        digest.update(os.path.relpath(path, ROOT).encode() + b"\0" + hashlib.sha256(path.read_bytes()).digest())
    return digest.hexdigest()


class Results:
    """One JSON file for each source file, with the fingerprints of that file and of the suite that it was tested by."""

    def __init__(self, part, stryker_options):
        self.part = part
        self.settings = (PARTS[part].runner, stryker_options)
        self.folder = ROOT / "StrykerOutput" / part
        self.suite = self.suite_now()

    def suite_now(self):
        return fingerprint(inputs_of_suite(self.part), self.settings)

    def path(self, source):
        return self.folder / "results" / f"{source.relative_to(ROOT / self.part)}.json"

    def load(self, source, any_suite):
        """The file's result, or None if there is no valid one."""
        try:
            result = json.loads(self.path(source).read_text(encoding="utf-8"))
        except (FileNotFoundError, ValueError):
            return None
        valid = result["source"] == fingerprint([source]) and (any_suite or result["suite"] == self.suite)
        return result if valid else None

    def save(self, source, mutants):
        path = self.path(source)
        path.parent.mkdir(parents=True, exist_ok=True)
        draft = path.with_suffix(".draft")
        result = {"source": fingerprint([source]), "suite": self.suite, "mutants": mutants}
        draft.write_text(json.dumps(result), encoding="utf-8")
        draft.replace(path)


def batches_of(sources, max_lines):
    batches = []
    lines = 0
    for source in sources:
        length = source.read_bytes().count(b"\n")
        if not batches or lines + length > max_lines:
            batches.append([])
            lines = 0
        batches[-1].append(source)
        lines += length
    return batches


def run_stryker(part, batch, output, stryker_options):
    """Runs Stryker on the files of one batch, and returns its log."""
    runner = PARTS[part].runner
    command = ["dotnet", "stryker", "--test-runner", runner, "--project", next((ROOT / part).glob("*.csproj")).name]
    command += ["--configuration", "Release", "--config-file", "../stryker.json", "--output", str(output)]
    command += ["--concurrency", str(os.cpu_count()), "--skip-version-check"]
    command += ["--reporter", "json", "--reporter", "html", "--reporter", "dots"]
    for source in batch:
        command += ["--mutate", f"**/{source.relative_to(ROOT).as_posix()}"]

    # The analyzers have had their say in the ordinary build, and would only slow this one down. Mutating=true ends a
    # run at its first failure. The vstest runner tests several mutants in one run, so it would lose all but the first.
    environment = dict(os.environ, RunAnalyzers="false", Mutating="true" if runner == "mtp" else "false")
    stryker = subprocess.Popen(
        command + stryker_options,
        cwd=ROOT / "tests" / part,
        env=environment,
        stdout=subprocess.PIPE,
        start_new_session=True,
    )
    log = b""
    try:
        while chunk := stryker.stdout.read1():
            log += chunk
            sys.stdout.buffer.write(chunk)
            sys.stdout.flush()
        stryker.wait()
    finally:
        # After an interruption, Stryker and its test hosts must not run on.
        if stryker.returncode is None:
            os.killpg(stryker.pid, signal.SIGKILL)
    if stryker.returncode != 0:
        sys.exit(f"Stryker failed with exit code {stryker.returncode}. The results of earlier batches are kept.")
    return log.decode(errors="replace")


def mutate(results, batch, stryker_options):
    """Mutates one batch, and saves its files' results if they can be trusted."""
    output = results.folder / "batches" / batch[0].relative_to(ROOT / results.part).with_suffix("")
    shutil.rmtree(output, ignore_errors=True)
    output.mkdir(parents=True)
    if "Safe Mode" in run_stryker(results.part, batch, output, stryker_options):
        sys.exit(
            'Stryker has dropped every mutant of the methods that it names after "Safe Mode" above. '
            "Look there for a variable that a pattern declares, and declare it on its own."
        )
    if results.suite_now() != results.suite:
        sys.exit("The sources or the tests changed during the run, so this batch is not kept.")

    report = json.loads((output / "reports/mutation-report.json").read_text(encoding="utf-8"))
    reported = {Path(report["projectRoot"], name).resolve(): file["mutants"] for name, file in report["files"].items()}
    for source in batch:
        if source not in reported or not all(map(was_run, reported[source])):
            sys.exit(f"Stryker's report in {output} has no complete result for {source.relative_to(ROOT)}.")
        results.save(source, [summary_of(mutant) for mutant in reported[source]])


def was_run(mutant):
    filtered_out = "mutate filter" in mutant.get("statusReason", "")
    return mutant["status"] in DETECTED | UNDETECTED | UNSCORED and not filtered_out


def summary_of(mutant):
    start = mutant["location"]["start"]
    return {
        "status": mutant["status"],
        "line": start["line"],
        "column": start["column"],
        "mutator": mutant["mutatorName"],
        "replacement": " ".join(mutant["replacement"].split()),
    }


def print_score(results, sources, any_suite):
    """Lists the survivors and the score over all the files, and fails if that is too low."""
    counts = collections.Counter()
    outdated = 0
    for source in sources:
        result = results.load(source, any_suite)
        if result is None:
            sys.exit(f"{source.relative_to(ROOT)} changed during the run.")
        outdated += result["suite"] != results.suite
        for mutant in result["mutants"]:
            counts[mutant["status"]] += 1
            if mutant["status"] in UNDETECTED:
                place = f"{source.relative_to(ROOT)}:{mutant['line']}:{mutant['column']}"
                print(f"{mutant['status']} {place} {mutant['mutator']}: {mutant['replacement']}")

    print(", ".join(f"{count} {status}" for status, count in counts.most_common()))
    if outdated:
        print(f"{outdated} of the results date from before a change to other sources or to the tests.")
    if not counts["Killed"]:
        sys.exit(f"No mutant was killed: the tests did not run against them. Delete {results.folder} to start afresh.")

    detected = sum(counts[status] for status in DETECTED)
    scored = detected + sum(counts[status] for status in UNDETECTED)
    threshold = PARTS[results.part].threshold
    score = 100 * detected / scored
    print(f"{results.part}: {detected} of {scored} mutants detected in {len(sources)} files, {score:.1f} %")
    if score < threshold:
        sys.exit(f"That is under the threshold of {threshold} %.")


def main():
    parser = argparse.ArgumentParser(
        prog="tests/mutate.sh", description=__doc__, epilog="Options after -- go to Stryker."
    )
    parser.add_argument("part", choices=PARTS)
    parser.add_argument("--only", nargs="+", metavar="FILE", help="mutate these files afresh, and score them alone")
    parser.add_argument(
        "--keep-unchanged",
        action="store_true",
        help="reuse the result of each unchanged file, even if other sources or the tests have changed",
    )
    parser.add_argument(
        "--batch-lines", type=int, default=BATCH_LINES, metavar="N", help="source lines in a batch (%(default)s)"
    )
    words = sys.argv[1:]
    split = words.index("--") if "--" in words else len(words)
    options = parser.parse_args(words[:split])
    stryker_options = words[split + 1 :]

    sources = [path for path in files_under(ROOT / options.part) if path.suffix == ".cs"]
    results = Results(options.part, stryker_options)
    if options.only:
        for name in options.only:
            if not any(source.match(name) for source in sources):
                parser.error(f"{options.part} has no source file {name}")
        sources = [source for source in sources if any(map(source.match, options.only))]
    missing = [source for source in sources if options.only or results.load(source, options.keep_unchanged) is None]

    print(f"{options.part}: {len(sources) - len(missing)} files have a result, {len(missing)} to mutate", flush=True)
    if missing and subprocess.run(["dotnet", "tool", "restore"], cwd=ROOT, stdout=subprocess.DEVNULL).returncode:
        sys.exit("Stryker could not be restored.")
    batches = batches_of(missing, options.batch_lines)
    for number, batch in enumerate(batches, start=1):
        print(f"Batch {number} of {len(batches)}: {' '.join(source.name for source in batch)}", flush=True)
        mutate(results, batch, stryker_options)
    print_score(results, sources, options.keep_unchanged)


if __name__ == "__main__":
    signal.signal(signal.SIGTERM, signal.default_int_handler)
    signal.signal(signal.SIGHUP, signal.default_int_handler)
    try:
        main()
    except KeyboardInterrupt:
        sys.exit("\nInterrupted. The finished batches are kept, and the same command resumes after them.")
