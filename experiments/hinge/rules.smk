job("hinge_runs", "experiments.hinge.runs", kernel_paths("hinge", "log", *PAPERS), "results/hinge_runs.csv", WITH_SEED)
job(
    "hinge_summary",
    "experiments.hinge.summary",
    ["results/hinge_runs.csv", *kernel_paths("hinge", "log"), *per_kernel("results/bounds/{}.json", ["hinge", *PAPERS])],
    "results/hinge.json",
    {"rivals": PAPERS},
)

draw("hinge", ["results/hinge_runs.csv", "results/hinge.json"])
