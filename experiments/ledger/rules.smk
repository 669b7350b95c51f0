from experiments.ledger.index import added_files, kernels_named
from experiments.papers.common.index import KERNEL_TABLES, table_kernels

with reporting():
    ADDED_CLAIMS = added_files(Path(), PAPERS)
# The kernels that a paper's claims read besides its own and those of its table.
RIVALS = {"bouhenache2024": ["fathi2018"]}


def ledger_inputs(wildcards):
    paper = wildcards.paper
    kernels = [paper, *RIVALS.get(paper, []), *(table_kernels(paper) if paper in KERNEL_TABLES else [])]
    folder = Path("experiments/papers", paper)
    return [
        *code(f"experiments.papers.{paper}.checks"),
        *sorted(str(path) for pattern in (f"{paper}.claims", "*.toml", "*.csv") for path in folder.glob(pattern)),
        *kernel_paths(*kernels),
        *per_kernel("results/audit/{}.json", kernels),
        *per_kernel("results/certificates/{}.json", kernels),
    ]


def added_inputs(wildcards):
    file = ADDED_CLAIMS[wildcards.name]
    return [file, *kernels_named(Path(file), KERNELS)]


job(
    "ledger_paper",
    "experiments.ledger.one_paper",
    ledger_inputs,
    ["results/ledger/{paper}.json", "results/certificates/claims/{paper}.json"],
    WITH_SEED,
    priority=3,
)
job(
    "ledger_added",
    "experiments.ledger.added",
    added_inputs,
    ["results/ledger/added/{name}.json", "results/certificates/claims/added/{name}.json"],
    lambda wildcards: {**WITH_SEED, "name": wildcards.name, "file": ADDED_CLAIMS[wildcards.name]},
)
job(
    "ledger",
    "experiments.ledger.summary",
    [expand("results/ledger/{paper}.json", paper=PAPERS), expand("results/ledger/added/{name}.json", name=ADDED_CLAIMS)],
    ["results/claims.json", "results/ledger_summary.json"],
    {"papers": PAPERS, "added": list(ADDED_CLAIMS)},
)
job(
    "cai2014_thresholds",
    "experiments.papers.cai2014.thresholds",
    ["experiments/papers/cai2014/cai2014.claims", *kernel_paths("cai2014")],
    "results/cai2014_thresholds.json",
)
draw("verdicts", "results/ledger_summary.json")
