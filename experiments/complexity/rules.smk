from experiments.papers.common.index import KERNEL_TABLES, NUMERICAL_TABLES, count_files, table_kernels

TABULATED = [kernel for paper in KERNEL_TABLES for kernel in table_kernels(paper)]
COUNTED = ["bouhenache2024", "fathi2018", *table_kernels("fathi2020")]

job(
    "orders",
    "experiments.complexity.orders",
    [
        *expand("experiments/papers/{paper}/kernel_table.toml", paper=KERNEL_TABLES),
        *kernel_paths(*TABULATED),
        *per_kernel("results/bounds/{}.json", TABULATED),
    ],
    "results/orders.csv",
)
job(
    "best_parameters",
    "experiments.complexity.summary",
    [*per_kernel("results/bounds/{}.json"), *per_kernel("results/audit/{}.json")],
    ["results/theorems.csv", "results/best_parameters.csv"],
    {"kernels": list(KERNELS)},
)
job("lemmas", "experiments.complexity.lemmas", [], "results/lemmas.json", WITH_SEED)
job(
    "bounds_observed",
    "experiments.complexity.observed",
    [*map(count_files, NUMERICAL_TABLES), *kernel_paths(*COUNTED), *per_kernel("results/audit/{}.json", COUNTED), *per_kernel("results/bounds/{}.json", COUNTED)],
    "results/bounds_observed.csv",
)

draw("bound_growth", ["results/conditions.csv", *per_kernel("results/bounds/{}.json")], name="figure_bound_growth")
draw("best_parameters", "results/best_parameters.csv", name="figure_best_parameters")
draw("bounds_observed", "results/bounds_observed.csv", name="figure_bounds_observed")
