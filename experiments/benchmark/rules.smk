# Two suites: `kernels` runs every kernel and method beside the peers, `peers` only the first of each.

import os


def benchmark_sets(only=None):
    from experiments.benchmark.collection import problem_sets

    try:
        return problem_sets(config["problems"], config["benchmark"]["sets"], only or config["benchmark"]["only"])
    except InputError as error:
        print(f"kernelipm: {error}", file=sys.stderr, flush=True)
        os._exit(2)  # Snakemake would wrap any exception in a traceback


def benchmark_files(wildcards):
    from experiments.benchmark.collection import REFERENCE

    paths = benchmark_sets()[wildcards.set_name]
    return [path for path in (*paths, paths[0].with_name(REFERENCE)) if path.exists()]


def benchmark_small_problem(wildcards):
    """Netlib's afiro, or else the first problem that `only` names."""
    sets = benchmark_sets(config["benchmark"]["only"] or ["afiro"])
    return str(next(iter(sets.values()))[0])


def benchmark_results(suite):
    return [f"results/benchmark/{suite}/{name}" for name in ("summary.md", "profiles.pdf")]


rule benchmark:
    input:
        benchmark_results("kernels"),
    shell:
        "cat {input[0]:q}"


rule benchmark_peers:
    input:
        benchmark_results("peers"),
    shell:
        "cat {input[0]:q}"


job(
    "benchmark_set",
    "experiments.benchmark.runs",
    [*kernel_paths(*config["benchmark"]["kernels"]), benchmark_files],
    "results/benchmark/{suite,kernels|peers}/sets/{set_name,[^/]+}.csv",
    {"problems": config["problems"], **config["benchmark"], "sets": []},
    mem_mb=config["benchmark"]["memory_mb"] + 1000,
    runtime=720,
    fresh=True,
)
job(
    "benchmark_summary",
    "experiments.benchmark.summary",
    lambda wildcards: [f"results/benchmark/{wildcards.suite}/sets/{name}.csv" for name in benchmark_sets()],
    [
        "results/benchmark/{suite,kernels|peers}/" + name
        for name in ("runs.csv", "summary.csv", "ratios.csv", "profiles.csv", "summary.md")
    ],
    lambda wildcards: {
        "suite": wildcards.suite,
        "sets": list(benchmark_sets()),
        **{key: config["benchmark"][key] for key in ("peers", "time_limit")},
    },
)
job(
    "benchmark_profiles",
    "figures.benchmark_profiles",
    "results/benchmark/{suite}/profiles.csv",
    ["results/benchmark/{suite,kernels|peers}/profiles." + ending for ending in ("pdf", "svg", "png")],
)
job(
    "benchmark_scale",
    "experiments.benchmark.scale",
    kernel_paths("log", "fathi2020", "choi2012"),
    ["results/benchmark/{study,newton|cones|growth}." + ending for ending in ("csv", "md")],
    WITH_SEED,
    mem_mb=4000,
    runtime=30,
    fresh=True,
)
job(
    "benchmark_processes",
    "experiments.benchmark.starting",
    benchmark_small_problem,
    ["results/benchmark/start." + ending for ending in ("csv", "md")],
    lambda wildcards: {"problem": benchmark_small_problem(wildcards)},
    fresh=True,
)

for study in ("newton", "cones", "growth", "start"):

    rule:
        name: f"benchmark_{study}"
        input:
            f"results/benchmark/{study}.md",
        shell:
            "cat {input:q}"
