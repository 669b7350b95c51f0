# Settings of the workflow. A line that is left out takes the value shown here.

seed: 1  # of every generated problem and random instance
# problems: DIR  # a folder of problem files, for `snakemake benchmark`

benchmark:  # `snakemake benchmark` and `snakemake benchmark_peers`; see docs/benchmarks.md
  sets: []  # subfolders of `problems`; empty for all
  only: []  # names of problems, with * and ?; empty for all
  kernels: [log, cai2014, amini2005, bouhenache2024, fathi2020, choi2012]
  methods: [predictor_corrector, generic]
  peers: [highs, clarabel, piqp, cvxopt, csdp]
  max_block: 150  # problems with a larger semidefinite block are listed and not run
  time_limit: 30  # seconds a solve
  memory_mb: 4000

tables:  # the numerical tables; θ, τ and ε are the papers' own
  gamma: 0.9  # the damped step is gamma·min(1, R)
  max_iterations: 1000  # inner steps of a full-size run, after which it shows iteration_limit
  max_default_iterations: 100000000  # the same for the compiled default step

league:  # every kernel under one protocol; see docs/league.md
  thetas: [0.5, 0.9]
  rank: 16  # of the generated problems
  seeds: 4  # problems of each family, from `seed` on
  max_iterations: 300  # inner steps of a run, under any rule but the default step
  cpu_seconds: 4  # after which a run is stopped; for kernels that are too wild to evaluate

audit:  # see docs/audit.md
  work: 2  # the prover's budget for each condition of each kernel; 1 is a few seconds
